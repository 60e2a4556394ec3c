"""The contract, against the servers that can be had here."""

import pytest

from caesar_agent.client import Caesar
from caesar_agent.engine import LocalIndex
from tests.client.hosted import Hosted
from tests.contract.contract import Contract

TEXT = "High water at the harbour is at noon, and low water follows six hours later."


@pytest.fixture
def query():
    return "high water"


class TestScripted(Contract):
    @pytest.fixture(params=["june", "july"])
    def client(self, request):
        with Hosted() as hosted, Caesar(base_url=hosted.url) as client:
            hosted.contract = request.param
            hosted.put("https://tides.example/table", TEXT)
            hosted.put("https://moon.example/pull", f"The moon pulls. {TEXT}")
            yield client


class TestEngine(Contract):
    @pytest.fixture
    def client(self, site, tmp_path):
        with LocalIndex(tmp_path) as index:
            index.add(site.put("/tides.html", f"<h1>Tides</h1><p>{TEXT}</p>"))
        with Caesar(base_url=f"local:{tmp_path}") as client:
            yield client
