import asyncio
import threading

import pytest
import sqlalchemy as sa

from caesar_agent import AsyncCitationTracker, StaleClaimError
from tests.tracker.pages import CLAIM, PAGE, QUOTE, URL


@pytest.fixture
def query_threads():
    threads = set()

    def note(*_arguments):
        threads.add(threading.current_thread())

    sa.event.listen(sa.Engine, "before_cursor_execute", note)
    yield threads
    sa.event.remove(sa.Engine, "before_cursor_execute", note)


async def test_every_operation_works_and_none_queries_on_the_loop(
    hosted, store, edit, tmp_path, query_threads
):
    heard = []

    async def alert(verdict, _was):
        heard.append((verdict.status, threading.current_thread()))

    hosted.pages[f"{URL}/2"] = PAGE
    async with AsyncCitationTracker(hosted.client(), store, on_change=alert) as tracker:
        first, second = await asyncio.gather(
            tracker.cite(CLAIM, URL, quote=QUOTE), tracker.cite(CLAIM, f"{URL}/2", quote=QUOTE)
        )
        assert (await tracker.verify(first.id)).status == "unchanged"
        edit("2027", "2026")
        verdicts = await tracker.verify_all(older_than=0)
        assert {each.citation: each.reusable for each in verdicts} == {first: False, second: True}
        with pytest.raises(StaleClaimError):
            await tracker.reuse(first.id)
        assert len(await tracker.recall("support")) == 2
        renewed = await tracker.renew(first.id, "Support ends in May 2026.")
        assert len(await tracker.history(first.id)) == 3
        assert await tracker.export(tmp_path / "export.jsonl") == 2
        await tracker.forget(second.id)
        assert await tracker.citations() == [renewed]
        assert await tracker.import_(tmp_path / "export.jsonl") == 1

    loop_thread = threading.current_thread()
    assert heard == [("changed", loop_thread), ("unchanged", loop_thread)]
    assert query_threads
    assert loop_thread not in query_threads


async def test_the_sync_tracker_works_inside_a_running_loop(tracker, cited):
    assert [each.status for each in tracker.verify_all()] == ["unchanged"]


def test_one_async_tracker_serves_two_loops(hosted, store, cited):
    tracker = AsyncCitationTracker(hosted.client(), store)
    assert [asyncio.run(tracker.verify(cited.id)).reusable for _ in range(2)] == [True, True]
    asyncio.run(tracker.aclose())
