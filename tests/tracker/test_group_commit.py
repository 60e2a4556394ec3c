import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from caesar_agent.tracker.store._group_commit import GroupCommit


def queued_behind_a_write(ids, fail=lambda group: False):
    """Submits a check of each id while another is being written. Returns groups and futures."""
    commit, release, groups = GroupCommit(), threading.Event(), []

    def write(checks):
        groups.append(group := [each.record.id for each in checks])
        assert release.wait(60)
        if fail(group):
            raise OSError("The disk is full.")
        return [f"stored {each}" for each in group]

    with ThreadPoolExecutor(len(ids) + 1) as pool:
        futures = []
        for id_ in ["first", *ids]:
            check = SimpleNamespace(record=SimpleNamespace(id=id_))
            futures.append(pool.submit(commit.submit, [check], write))
            while not groups or len(commit._waiting) < len(futures):
                time.sleep(0.001)
        release.set()
    return groups[1:], futures[1:]


def test_waiting_checks_share_a_transaction_and_each_gets_its_own_result():
    groups, futures = queued_behind_a_write("abc")
    assert [sorted(each) for each in groups] == [["a", "b", "c"]]
    assert [each.result() for each in futures] == [["stored a"], ["stored b"], ["stored c"]]


def test_two_checks_of_one_citation_do_not():
    assert queued_behind_a_write("aa")[0] == [["a"], ["a"]]


def test_a_failure_is_raised_in_one_thread_and_the_other_tries_for_itself():
    _, futures = queued_behind_a_write("ab", fail=lambda group: len(group) == 2)
    failed, stored = sorted(futures, key=lambda each: each.exception() is None)
    with pytest.raises(OSError, match="full"):
        failed.result()
    assert stored.result() in (["stored a"], ["stored b"])
