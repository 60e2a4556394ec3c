"""The contract, against the server that CAESAR_BASE_URL and CAESAR_API_KEY name.

pytest collects this file only when it is named: `pytest tests/contract/live.py`.
It makes about 35 requests, one of them a feedback event.
"""

import os

import pytest

from caesar_agent.client import Caesar
from tests.contract.captures import what_a_search_does
from tests.contract.contract import Contract

pytestmark = pytest.mark.enable_socket


@pytest.fixture(autouse=True)
def _own_settings():
    """Unlike all other tests, these keep the user's settings."""
    if not (os.environ.get("CAESAR_BASE_URL") or os.environ.get("CAESAR_API_KEY")):
        pytest.exit("Set CAESAR_API_KEY, CAESAR_BASE_URL or both.", returncode=2)


class TestLive(Contract):
    @pytest.fixture
    def client(self):
        with Caesar() as client:
            yield client

    @pytest.fixture
    def query(self):
        return os.environ.get("CAESAR_CONTRACT_QUERY", "postgresql logical replication")

    def test_whether_a_search_captures_a_page_anew(self, client, query):
        """Either answer keeps the contract, so this reports it. It fails if there is none."""
        print("\n" + what_a_search_does(client, query))
