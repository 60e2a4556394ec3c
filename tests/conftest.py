import pytest

from tests.support.site import Site


@pytest.fixture(autouse=True)
def _own_settings(monkeypatch, tmp_path_factory):
    """Keep every test away from the user's key, store, index and proxy."""
    for name in ("CAESAR_API_KEY", "CAESAR_BASE_URL", "CAESAR_STORE"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.lower(), raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))


@pytest.fixture
def site():
    with Site() as site:
        yield site
