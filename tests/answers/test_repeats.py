import pytest

from caesar_agent import CitationTracker
from caesar_agent._core.flow import blocking, run
from caesar_agent.answers import Draft, Guard, Labels, Message, Thread, as_json
from caesar_agent.tracker import tracking_of
from tests.support.hosted import Hosted

URL = "https://example.org/a"
DATE = "Widget 4 is supported until May 2027."


def repeat_test(then, now, *, claim=None, standing=None, shown=(), more=""):
    """A function that tells whether an answer repeats the claim that fell."""
    hosted = Hosted()
    tracker = CitationTracker(hosted.client(), store=":memory:")
    hosted.pages[URL] = f"# Notes\n\n{then}\n\nWrite to us with any question. {more}"
    tracker.cite(claim or then, URL, quote=then)
    if standing:
        hosted.pages[URL + "b"] = standing
        tracker.cite(standing, URL + "b", quote=standing)
    claims = [as_json(each) for each in tracker.verify_all()]
    hosted.pages[URL] = hosted.pages[URL].replace(then, now)
    guard = Guard(tracking_of(tracker), max_age=0, policy="flag")
    review = run(guard.review(Thread([Message("tool", "", shown, claims)], Labels(shown))))
    assert review.changes

    def is_repeat(text):
        ask = lambda retry: blocking(Draft, text)  # noqa: E731
        return bool(run(guard.answer(review, ask)).repeats)

    return is_repeat


@pytest.mark.parametrize(
    ("then", "now", "repeats", "others"),
    [
        (
            DATE,
            "Widget 4 is supported until May 2026 for all customers.",
            ["You have until 2027.", "Customers get help through 2027.", "In 2027, not before."],
            ["It was 2027, and is now 2026.", "Widget 4 is supported.", "It ends in May 2026."],
        ),
        (
            DATE,
            "Widget 4 is supported until June 2027.",
            [DATE, "Support ends in May."],
            ["Support ends in June 2027.", "You may want to plan an upgrade of Widget."],
        ),
        (
            "A plan has 5 seats.",
            "A plan has 3 seats.",
            ["You get five seats.", "It is 5."],
            ["You get three seats.", "The office building downtown has 5 floors."],
        ),
        (
            "The limit is 50,000 rows.",
            "The limit is 5,000 rows.",
            ["At most 50000 rows."],
            ["At most 5000 rows."],
        ),
        (
            "Telemetry is enabled by default.",
            "Telemetry is disabled by default.",
            ["By default, telemetry is enabled.", "It is enabled by default."],
            ["Telemetry is disabled by default.", "Telemetry is not enabled by default."],
        ),
        (
            "Widget runs on Linux.",
            "Widget no longer runs on Linux.",
            ["Widget runs on Linux."],
            ["Widget does not run on Linux.", "Widget runs on Windows."],
        ),
        (
            "Refunds are available.",
            "Refunds are available only to schools.",
            ["Yes, refunds are available."],
            ["Refunds are available only to schools."],
        ),
        (
            "Solo costs $5 and Team costs $9.",
            "Solo costs $9 and Team costs $5.",
            ["Solo costs $5 and Team costs $9."],
            ["Solo costs $9 and Team costs $5."],
        ),
        (
            DATE,
            "",
            [DATE, "Support ends in May 2027.", "Support ends in May 2027, and is no longer sold."],
            [
                "Widget 4 costs $5.",
                "## Widget 4",
                f"I cannot confirm that {DATE}",
                "Widget 4 is supported on Linux.",
            ],
        ),
        (
            "Le service fonctionne sous Linux.",
            "",
            ["Le service fonctionne sous Linux."],
            ["Le service ne fonctionne pas sous Linux."],
        ),
        (
            "Widget does not open old archives.",
            "",
            ["Widget fails to open old archives."],
            ["Widget opens old archives."],
        ),
        ("支持到2027年5月。", "支持到2026年5月。", ["支持到2027年。"], ["支持到2026年。"]),
    ],
)
def test_a_repeat_has_the_old_values_and_lacks_the_new(then, now, repeats, others):
    is_repeat = repeat_test(then, now)
    assert [each for each in [*repeats, *others] if is_repeat(each)] == repeats


def test_a_number_that_the_claim_never_had_makes_no_repeat():
    then = "Solo costs $5 and Team costs $9."
    assert not repeat_test(then, then.replace("9", "12"), claim="Solo costs $5.")("Solo costs $5.")


def test_a_standing_claim_with_the_same_value_is_not_thrown_away():
    launch = "Gadget will be launched in 2027."
    is_repeat = repeat_test(DATE, DATE.replace("2027", "2026"), standing=launch)
    assert not is_repeat(launch)
    assert is_repeat("It is 2027.")


def test_other_evidence_bears_a_sentence_out_but_the_fallen_evidence_does_not():
    fair = "The trade fair takes place in 2027."
    shown = [
        {"label": "S1", "metadata": {"source": URL}, "excerpts": [{"text": f"{DATE}\n\n{fair}"}]}
    ]
    is_repeat = repeat_test(DATE, DATE.replace("2027", "2026"), shown=shown, more=fair)
    assert not is_repeat(f"{fair} [S1]")
    assert is_repeat(f"{DATE} [S1]")
    assert is_repeat(f"{DATE} [S9]")
