"""The `local:` base URL. What the engine answers is the subject of the engine's own tests."""

import copy
import pickle

import httpx
import pytest

from caesar_agent import InvalidArgumentError
from caesar_agent._core.flow import arun
from caesar_agent._core.paths import data_dir
from caesar_agent.client import Caesar
from caesar_agent.engine import LocalIndex


def test_the_folder_is_made_absolute(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (
        Caesar(base_url=" local:my index/ ").base_url == f"local:{tmp_path.resolve() / 'my index'}"
    )
    assert Caesar(base_url="local:").base_url == f"local:{data_dir().resolve() / 'index'}"


async def test_the_engine_serves_both_runners_and_every_copy(tmp_path, monkeypatch):
    notes = tmp_path / "tide notes.md"
    notes.write_text("# Tides\n\nHigh water is at noon.\n")
    LocalIndex(tmp_path / "index").add(notes)
    monkeypatch.setenv("ALL_PROXY", "gopher://127.0.0.1")  # It would fail if it were used.
    with Caesar(base_url=f"local:{tmp_path / 'index'}") as client:
        result = client.search("high water").results[0]
    for each in (client, copy.deepcopy(client), pickle.loads(pickle.dumps(client))):
        assert "High water is at noon." in each.snapshot(notes).text
        assert (await arun(each._api.read(result))).doc.canonical_url == notes.resolve().as_uri()
        await each._api.aclose()


def test_an_http_client_is_not_silently_ignored():
    with httpx.Client() as own, pytest.raises(InvalidArgumentError, match="local:"):
        Caesar(base_url="local:", http_client=own)
