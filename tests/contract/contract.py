"""What the client relies on in any server. Subclasses supply `client` and `query` fixtures."""

from uuid import UUID, uuid4

import pytest

from caesar_agent._core.flow import arun
from caesar_agent._core.urls import domain_of, matches_domain
from caesar_agent.client import ContentUnavailableError, NotFoundError


class Contract:
    @pytest.fixture
    def found(self, client, query):
        found = client.search(query, max_results=5, verbosity="full")
        assert found.results, f"Nothing matches {query!r}: set CAESAR_CONTRACT_QUERY."
        return found

    @pytest.fixture
    def snapshot(self, client, found):
        for result in found.results:
            try:
                return client.snapshot(result)
            except ContentUnavailableError:
                continue
        pytest.fail("None of the results can be read.")

    def test_a_search_gives_ranked_handles(self, found):
        assert UUID(found.search_id)
        assert found.request_id
        ranks = [result.rank for result in found.results]
        assert ranks == sorted(ranks)
        assert len(ranks) <= 5
        assert all(UUID(result.doc_id) and result.canonical_url for result in found.results)

    async def test_a_session_is_echoed_to_an_async_caller(self, client, query):
        session = str(uuid4())
        found = await arun(client._api.search(query, max_results=1, session_id=session))
        assert found.session_id == session
        assert len(found.results) == 1

    def test_domains_are_kept_and_dropped(self, client, query, found):
        domain = domain_of(found.results[0].canonical_url)
        if not domain:
            pytest.skip("The best result is a file, which has no domain.")
        inside = client.search(query, include_domains=[domain]).results
        outside = client.search(query, exclude_domains=[domain]).results
        assert inside
        assert all(matches_domain(result.canonical_url, domain) for result in inside)
        assert not any(matches_domain(result.canonical_url, domain) for result in outside)

    def test_a_snapshot_names_its_capture(self, snapshot):
        assert snapshot.capture_id
        assert snapshot.capture_time

    def test_the_cheap_read_gives_the_digest_of_the_snapshot(self, client, snapshot):
        read = client.read(snapshot.doc_id, include=["metadata"])
        assert read.doc.content_digest == snapshot.content_digest
        assert not (read.content and read.content.text)

    def test_the_url_leads_to_the_same_document(self, client, snapshot):
        read = client.read(snapshot.canonical_url, include=["metadata"])
        assert read.doc.doc_id == snapshot.doc_id

    def test_ranges_join_up(self, client, snapshot):
        first = client.read(snapshot, max_chars=20).content
        assert first.truncated
        pin = {"start_char": first.char_count, "capture_id": snapshot.capture_id}
        second = client.read(snapshot, max_chars=20, **pin)
        assert not second.warning("stale_range")
        assert second.content.text
        assert snapshot.text.startswith(first.text + second.content.text)

    def test_a_range_of_another_capture_is_called_stale(self, client, snapshot):
        read = client.read(snapshot, start_char=1, max_chars=20, capture_id=uuid4())
        assert read.warning("stale_range")

    def test_an_unknown_document_is_not_found(self, client):
        with pytest.raises(NotFoundError) as caught:
            client.read(uuid4())
        assert caught.value.code == "document_not_found"
        assert caught.value.request_id

    def test_feedback_is_accepted(self, client, found):
        receipt = client.feedback("result_helpful", found.results[0], task_type="contract_test")
        assert receipt.accepted
