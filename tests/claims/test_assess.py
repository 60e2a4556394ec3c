from types import SimpleNamespace

import pytest

from caesar_agent.drift import Page, locate
from caesar_agent.support import assess, select


def pick(page, claim, **options):
    """The closest passage if the rules confirm the claim, or else why they do not."""
    selection = select(page, claim, **options)
    found = assess(claim, [selection])
    if found.support.proven:
        return SimpleNamespace(evidence=selection.passages[0], objection=None)
    return SimpleNamespace(evidence=None, objection=found.reason)


PAGE = Page("""\
# Heron 4 handbook

Heron is an object store. It was created by Ana Ruiz in Lisbon in 2011.

## Support

Version 4.2 is the current release. It is supported until May 2027. Fixes ship on Tuesdays.

Heron runs on these systems:

- Debian 12 and later
- Windows Server 2022

It does not run on:

- Solaris

## Limits

A bucket holds up to 50,000 objects. Objects are encrypted at rest, but not in transit.
Backups are kept for 30 days. Uploads cannot be resumed. ~~Trials last 90 days.~~
The next audit is on 2027-03-15. The United States region opened first.

| Plan | Monthly price | Seats |
|---|---|---|
| Solo | $8 | 1 |
| Crew | $30 | 10 |
""")
SUPPORTED = "It is supported until May 2027."
BUCKET = "A bucket holds up to 50,000 objects."
ENCRYPTED = "Objects are encrypted at rest, but not in transit."


@pytest.mark.parametrize(
    ("claim", "text"),
    [
        ("Support ends in May 2027.", SUPPORTED),
        ("Heron 4.2 is supported until May 2027.", SUPPORTED),
        ("According to the handbook, Heron's support runs through May 2027.", SUPPORTED),
        ("Customers get support until May 2027.", SUPPORTED),
        ("Each bucket can store a maximum of 50000 objects.", BUCKET),
        ("Heron 4 buckets are limited to fifty thousand objects.", BUCKET),
        ("A bucket holds no more than 50k objects.", BUCKET),
        ("Heron encrypts objects at rest.", ENCRYPTED),
        ("Objects aren't encrypted in transit.", ENCRYPTED),
        ("Heron retains backups for thirty days.", "Backups are kept for 30 days."),
        ("There is a 30-day backup period.", "Backups are kept for 30 days."),
        ("You can't resume an upload.", "Uploads cannot be resumed."),
        ("The Crew plan costs $30 per month.", "Crew | $30 | 10"),
        ("Crew comes with 10 seats for 30 dollars.", "Crew | $30 | 10"),
        ("Heron works on Windows Server 2022.", "Windows Server 2022"),
        ("Heron does not support Solaris.", "Solaris"),
        ("Ana Ruiz founded Heron in 2011.", "It was created by Ana Ruiz in Lisbon in 2011."),
        ("The next audit is on March 15, 2027.", "The next audit is on 2027-03-15."),
        ("The US region opened first.", "The United States region opened first."),
        (
            "Backups are kept for 30 days, and uploads cannot be resumed.",
            "Backups are kept for 30 days. Uploads cannot be resumed.",
        ),
    ],
)
def test_a_fair_paraphrase_finds_its_evidence(claim, text):
    picked = pick(PAGE, claim)
    assert picked.objection is None
    assert picked.evidence.text == text
    found = picked.evidence
    assert locate(PAGE, found.quote, occurrence=found.occurrence) == found


@pytest.mark.parametrize(
    ("claim", "objection"),
    [
        ("Support ends in May 2028.", '"May 2028" where the passage says "May 2027"'),
        ("Support ends in June 2027.", '"June 2027"'),
        ("Heron 5 is supported until May 2027.", '"5"'),
        ("Support for Egret ends in May 2027.", "Egret"),
        ("Support starts in May 2027.", '"starts in" where the passage says "until"'),
        ("It is not supported until May 2027.", "only the claim is negated"),
        ("A bucket holds up to 4 objects.", '"up to 4"'),
        ("A bucket holds up to 50,000 bytes.", 'do not give "up to 50,000 bytes"'),
        ("A bucket holds at least 50,000 objects.", '"at least"'),
        ("Backups are kept for 30 months.", '"30 months"'),
        ("Objects are encrypted in transit.", "only the passage is negated"),
        ("Objects are not encrypted at rest.", "only the claim is negated"),
        ("Objects are encrypted in transit, but not at rest.", "is negated"),
        ("Uploads can be resumed.", "only the passage is negated"),
        ("Heron runs on Solaris.", "only the passage is negated"),
        ("The Crew plan costs $8 a month.", '"$8 per month"'),
        ("Solo costs $30 a month.", '"$30 per month"'),
        ("The Crew plan costs €30 a month.", '"€30 per month"'),
        ("The Crew plan costs $30 a year.", '"a year"'),
        ("The Crew plan has 30 seats.", '"30" where the passage says "10"'),
        ("Ubuntu 12 and later can run Heron.", "Ubuntu"),
        ("Heron was created by Ana Ruiz in Madrid.", '"Madrid" where the passage says "Lisbon"'),
        ("Trials last 90 days.", 'do not give "90 days"'),
        ("Backups are kept for 30 days, and uploads can be resumed.", "the "),
        ("Buckets make cheerful gifts for gardeners.", 'do not mention "cheerful"'),
    ],
)
def test_a_wrong_claim_is_refused_with_the_cause(claim, objection):
    selection = select(PAGE, claim)
    found = assess(claim, [selection])
    assert not found.support.proven
    assert objection in found.reason
    assert selection.passages


@pytest.mark.parametrize("claim", ["Penguins waddle.", "", "?!"])
def test_a_claim_on_another_subject_still_rests_on_something(claim):
    selection = select(PAGE, claim)
    assert selection.passages
    assert assess(claim, [selection]).support == "unconfirmed"


def test_a_name_may_come_from_the_title():
    page, claim = Page("It is supported until May 2027."), "Support for Egret ends in May 2027."
    assert pick(page, claim).evidence is None
    assert pick(page, claim, title="Egret").evidence.text == SUPPORTED


def test_a_name_in_an_earlier_sentence_joins_the_evidence():
    page = Page("Egret is a queue. The limit is 500 messages.\n\nHeron is a store.")
    picked = pick(page, "The limit of Egret is 500 messages.")
    assert picked.evidence.text == "Egret is a queue. The limit is 500 messages."
    assert pick(page, "The limit of Heron is 500 messages.").evidence is None


def test_facts_of_two_sentences_are_not_mixed():
    page = Page("The Solo plan costs $8. The Crew plan costs $30.")
    assert pick(page, "The Solo plan costs $30.").evidence is None
    assert pick(page, "The Solo plan costs $30 and the Crew plan costs $8.").evidence is None


def test_a_script_without_spaces():
    page = Page("# 手册\n\n该版本支持到2027年5月。队列最多保存500条消息。")
    assert pick(page, "队列可保存500条消息").evidence.text == "队列最多保存500条消息。"
    assert pick(page, "队列可保存600条消息").evidence is None
    assert pick(page, "队列不保存500条消息").evidence is None


class TestSeen:
    PAGE = Page("## Solo\n\nHelp is free by mail.\n\n## Crew\n\nHelp is free by phone. Ask for Bo.")

    @pytest.mark.parametrize(
        "seen", ["Help is free by phone. Ask", "free by **phone**. Ask for Bo."]
    )
    def test_evidence_comes_from_what_was_seen(self, seen):
        assert pick(self.PAGE, "Help is free.", seen=seen).evidence.text == "Help is free by phone."

    def test_a_description_that_is_not_on_the_page_is_ignored(self):
        assert pick(self.PAGE, "Help is free by mail.", seen="All about our plans.").evidence


@pytest.mark.parametrize(
    "text",
    [
        "The desk is open from 10:30 to 11:30 AM and again from 5:30 to 6:30 PM.",
        "On 10 April, the mayor said that the closure would last until 26 April.",
        "Files are easy to read, even when not using JSON. They support printing and sorting.",
        "This is an advanced feature of the C API. There is no expectation that it is taught.",
    ],
)
def test_what_is_copied_word_for_word_is_confirmed(text):
    page = Page(f"# Notes\n\nThe office is in Tarn.\n\n{text}\n")
    assert assess(text, [select(page, text)]).support == "confirmed"


def test_unless_its_lead_in_denies_it():
    page = Page("# Notes\n\nThese things are not true:\n\n- The ferry runs all night.\n")
    claim = "The ferry runs all night."
    assert assess(claim, [select(page, claim)]).support != "confirmed"
