import asyncio
import inspect

import pytest

from caesar_agent.client import AsyncCaesar, Caesar
from caesar_agent.client.http import _retries
from tests.client.hosted import Hosted
from tests.client.specs import contracts_accepting
from tests.support.shared import SHARED


class Awaited:
    """Lets one test drive either client."""

    def __init__(self, client, runner):
        self._client, self._runner = client, runner

    def __getattr__(self, name):
        member = getattr(self._client, name)
        if not inspect.iscoroutinefunction(member):
            return member
        return lambda *args, **kwargs: self._runner.run(member(*args, **kwargs))


@pytest.fixture(autouse=True)
def _short_backoff(monkeypatch):
    monkeypatch.setattr(_retries, "FIRST_BACKOFF", 0.002)


@pytest.fixture
def hosted():
    """The server. Whatever a test sends to it must be valid under one of the contracts."""
    with Hosted() as server:
        yield server
    if SHARED.is_dir():
        for request in {repr(each.body): each for each in server.requests}.values():
            assert contracts_accepting(request), request.body


@pytest.fixture
def page(hosted):
    return hosted.put("https://tides.example/table", "High water is at noon. 🌊 " * 8)


@pytest.fixture(params=["sync", "async"])
def connect(request, hosted):
    with asyncio.Runner() as runner:

        def connect(**settings):
            settings = {"base_url": hosted.url, **settings}
            if request.param == "sync":
                return Caesar(**settings)
            return Awaited(AsyncCaesar(**settings), runner)

        yield connect


@pytest.fixture
def client(connect):
    return connect()
