import threading

import pytest

from caesar_agent import InvalidArgumentError, UnsupportedClaimError
from tests.tracker.pages import CLAIM, QUOTE, URL

REWORDED = "It stays supported until May 2027."


class Scripted:
    name = "scripted"

    def __init__(self, answer):
        self.answer, self.questions = answer, []

    def supports(self, claim, evidence, *, cited=None):
        self.questions.append((claim, evidence, cited))
        return self.answer() if callable(self.answer) else self.answer


@pytest.mark.parametrize(("answer", "status"), [(True, "reworded"), (False, "changed")])
def test_the_judge_is_asked_once_for_a_claim_and_a_text(open_tracker, cited, edit, answer, status):
    judge = Scripted(answer)
    edit(QUOTE, REWORDED)
    assert open_tracker(judge=judge).verify(cited.id).status == status
    edit("revision one", "revision two")
    assert open_tracker(judge=judge).verify(cited.id).status == status
    assert judge.questions == [(CLAIM, REWORDED, QUOTE)]


def test_adding_or_dropping_a_judge_takes_effect(open_tracker, cited, edit):
    edit(QUOTE, REWORDED)
    trackers = [open_tracker(), open_tracker(judge=Scripted(True)), open_tracker()]
    statuses = [each.verify(cited.id).status for each in trackers]
    assert statuses == ["changed", "reworded", "changed"]


@pytest.mark.parametrize(
    "edits",
    [
        [("2027", "2026")],
        [("is supported", "is not supported")],
        [(QUOTE, REWORDED), ("## Lifetime", "## Hopes")],
        [(QUOTE, "")],
    ],
)
def test_rules_go_before_the_judge(open_tracker, cited, edit, edits):
    judge = Scripted(True)
    for old, new in edits:
        edit(old, new)
    assert not open_tracker(judge=judge).verify(cited.id).reusable
    assert judge.questions == []


def leak():
    raise RuntimeError("key sk-secret was refused")


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (leak, "failed (RuntimeError)"),
        ("yes", "neither True nor False"),
        (lambda: threading.Event().wait(2), "did not answer"),
    ],
)
def test_a_failed_judge_leaves_changed_and_is_asked_again(open_tracker, cited, edit, answer, cause):
    judge = Scripted(answer)
    edit(QUOTE, REWORDED)
    verdict = open_tracker(judge=judge, judge_timeout=0.3).verify(cited.id)
    assert verdict.status == "changed"
    assert cause in verdict.reason
    assert "sk-secret" not in verdict.reason
    judge.answer = True
    assert open_tracker(judge=judge).verify(cited.id).status == "reworded"


@pytest.mark.parametrize("answer", [False, leak])
def test_cite_asks_about_picked_evidence_and_on_request(open_tracker, answer):
    tracker = open_tracker(judge=Scripted(answer))
    with pytest.raises(UnsupportedClaimError, match="judge"):
        tracker.cite("A project can store 40 gigabytes.", URL)
    with pytest.raises(UnsupportedClaimError, match="judge"):
        tracker.cite(CLAIM, URL, quote=QUOTE, check_support=True)
    assert [tracker.cite(CLAIM, URL, quote=QUOTE)] == tracker.citations()


def test_supported_evidence_is_cited(open_tracker):
    judge = Scripted(True)
    open_tracker(judge=judge).cite(CLAIM, URL, quote=QUOTE, check_support=True)
    assert judge.questions == [(CLAIM, QUOTE, None)]


def test_checking_support_needs_a_judge(tracker):
    with pytest.raises(InvalidArgumentError, match="with a judge"):
        tracker.cite(CLAIM, URL, quote=QUOTE, check_support=True)
