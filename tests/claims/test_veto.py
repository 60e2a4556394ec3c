import pytest

from caesar_agent.support import veto

OLD = "Heron 4 (build 17) keeps logs for 30 days in Dublin."


@pytest.mark.parametrize(
    ("claim", "old", "new", "objection"),
    [
        ("Logs last 30 days.", "30 days", "60 days", "the number 30"),
        ("Logs last 30 days.", "30 days", "30 hours", "the number 30"),
        ("Logs last over 20 days.", "30 days", "10 days", "the number 30"),
        ("Logs stay in Dublin.", "Dublin", "Osaka", "the name Dublin"),
        ("Heron keeps logs.", "Heron", "Egret", "the name Heron"),
        ("Logs last 30 days.", "keeps", "never keeps", "negation"),
        ("Logs last 30 days.", "keeps", "doesn’t keep", "negation"),
    ],
)
def test_veto_stops_what_the_claim_relies_on(claim, old, new, objection):
    assert objection in veto(claim, OLD, OLD.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [("keeps", "retains"), ("30", "thirty"), ("build 17", "build 18"), ("Dublin", "Osaka")],
)
def test_veto_leaves_the_rest_to_the_judge(old, new):
    assert veto("Logs last 30 days.", OLD, OLD.replace(old, new)) is None


def test_veto_stops_opposites_and_swapped_numbers():
    assert veto("It is on.", "It is enabled.", "It is disabled.") == '"enabled" became "disabled"'
    old, new = "It has 2 cores and 8 disks.", "It has 8 cores and 2 disks."
    assert "the number 2" in veto("It has 2 cores.", old, new)


def test_veto_leaves_a_respelled_name_to_the_judge():
    assert veto("Ask Muller.", "Ask Muller.", "Ask Müller.") is None


def test_veto_keeps_very_long_evidence_from_a_judge():
    assert "too long" in veto("Tea.", "Tea " * 6_000, "Tea " * 6_001)
