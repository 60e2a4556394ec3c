import pytest

from caesar_agent.drift import Page, Status, compare, locate
from tests.drift.support import BACKUPS, PAGE, after_edit, check, edited

TABLE = "| Plan | Price | Seats |\n|---|---|---|\n| Solo | $8 | 1 |\n| Crew | $30 | 10 |"
CREW = "| Crew | $30 | 10 |"
DESK = "when you can't find an answer"

NOISE = {
    "footer": (BACKUPS, "2 April", "9 May"),
    "wrapping": (BACKUPS, "kept for 30", "kept\nfor   30"),
    "hard break": (BACKUPS, "kept for", "kept<br>for"),
    "no-break space": (BACKUPS, "30 days", "30\u00a0days"),
    "entity": (BACKUPS, "30 days", "30&nbsp;days"),
    "soft hyphen": (BACKUPS, "Backups", "Back\u00adups"),
    "emphasis": (BACKUPS, "30 days", "***30** days*"),
    "emphasis in HTML": (BACKUPS, "30 days", '<b class="x">30 days</b><!-- why? -->'),
    "emphasis that fails": (BACKUPS, "Backups are ", "**Backups are **"),
    "code span": (BACKUPS, "30 days", "`30` days"),
    "new link": (BACKUPS, "Backups", "[Backups](/backups 'More')"),
    "reference mark": (BACKUPS, "30 days.", "30 days.[12]"),
    "full-width digits": (BACKUPS, "30 days", "３０ days"),
    "link target": (DESK, "/faq", "/questions"),
    "curly quotes": (DESK, '"duty desk" when you can\'t', "“duty desk” when you can’t"),
    "single quotes": (DESK, '"duty desk"', "‘duty desk’"),
    "ligature": (DESK, "find", "ﬁnd"),
    "minus sign": ("down to -5 °C", "-5 °C", "−5°C"),
    "caret": ("holds 10² objects", "10²", "10^2"),
    "sup tag": ("holds 10² objects", "10²", "10<sup>2</sup>"),
    "heading number": (BACKUPS, "## Retention", "## 3.1. Retention"),
    "bare heading number": (BACKUPS, "## Retention", "## 3.1 Retention"),
    "chapter number": (BACKUPS, "## Retention", "## Chapter IV: Retention"),
    "heading case": (BACKUPS, "## Retention", "## RETENTION"),
    "heading level": (BACKUPS, "## Retention", "### **Retention** {#keep}"),
    "underlined heading": (BACKUPS, "## Retention", "Retention\n---"),
    "list marker": ("Dublin", "- Dublin\n- Osaka\n  - on", "1. Dublin\n2. Osaka\n   * on"),
    "item closed": ("Dublin", "- Dublin", "- Dublin."),
    "item added": ("Dublin", "- Dublin", "- Accra\n- Dublin"),
    "other item": ("Dublin", "Osaka", "Kyoto"),
    "other row": (CREW, "$8", "$9"),
    "row added": (CREW, "| Crew", "| Duo | $15 | 2 |\n| Crew"),
    "header case": (CREW, "Price", "PRICE"),
    "columns reordered": (
        CREW,
        TABLE,
        "| Seats | Plan | Price |\n|-|-|-|\n| 1 | Solo | $8 |\n| 10 | Crew | $30 |",
    ),
    "table in HTML": (
        CREW,
        TABLE,
        "<table><tr><th>Plan</th><th>Price</th><th>Seats</th></tr>\n"
        "<tr><td>Crew</td> <td>$30</td><td>10</td></tr></table>",
    ),
    "next sentence": (BACKUPS, "an hour", "a day"),
    "sentence before": ("Restores take about an hour.", "30 days", "60 days"),
    "sentence put before": (BACKUPS, "Backups", "Copies are free. Backups"),
    "lower-case name after": (BACKUPS, "Restores take", "pg_restore takes"),
    "paragraph split": ("Restores take about an hour.", "days. Restores", "days.\n\nRestores"),
    "quoted block": (BACKUPS, "Backups", "> Backups"),
    "later in the chain": ("It can hold 40 TB.", "once a day", "once a week"),
    "other line of code": ("timeout: 30", "workers: 4", "workers: 8"),
    "advertisement": (BACKUPS, "Backups", "Advertisement\n\nBackups"),
    "front matter": (BACKUPS, "# Heron", "---\ndate: 2026-04-02\n---\n# Heron"),
    "byte order mark": (BACKUPS, "# Heron", "\ufeff# Heron"),
}

EDITS = {
    "digit": (BACKUPS, "30 days", "31 days", "30 became 31"),
    "unit": (BACKUPS, "30 days", "30 hours", '"days" became "hours"'),
    "negation": ("kept for 30 days", "are kept", "are not kept", '"not" was added'),
    "exception": ("kept for 30 days", "days.", "days, except on Solo.", "was added"),
    "hedge before": (BACKUPS, "Backups", "In theory Backups", '"In theory" was added'),
    "question": (BACKUPS, "30 days.", "30 days?", '"." became "?"'),
    "word dropped": ("about an hour", "about an", "an", '"about" was removed'),
    "decimal point": (BACKUPS, "30 days", "3.0 days", "30 became 3.0"),
    "exponent flattened": ("holds 10² objects", "10²", "102", "became"),
    "exponent": ("holds 10² objects", "10²", "10³", "became"),
    "sign dropped": ("5 °C", "-5", "5", "-5 became 5"),
    "sign detached": ("5 °C", "to -5", "to - 5", "became"),
    "case of a unit": ("It can hold", "40 TB", "40 Tb", '"TB" became "Tb"'),
    "currency": (CREW, "$30", "€30", '"$" became "€"'),
    "cells swapped": (CREW, "$30 | 10", "10 | $30", "was"),
    "box unticked": ("Lima", "[x]", "[ ]", '"x" was removed'),
    "item qualified": ("Dublin", "- Dublin", "- Dublin (until May)", "was added"),
    "code commented out": ("timeout: 30", "  timeout", "  # timeout", '"#" was added'),
    "quoted to deny": (BACKUPS, BACKUPS, f'We wrongly said "{BACKUPS}" here.', "was added"),
    "footnote mark": (BACKUPS, "30 days.", "30 days.[^a]", "was added"),
}

GOVERNORS = {
    "heading": (
        BACKUPS,
        "## Retention",
        "## Former retention",
        '"Retention" to "Former retention"',
    ),
    "title": (BACKUPS, "# Heron storage", "# Egret storage", "the heading changed"),
    "heading put over": (BACKUPS, "Backups", "### Before 2020\n\nBackups", '"Before 2020" is new'),
    "heading dropped": (BACKUPS, "## Retention\n", "", "no longer stands over it"),
    "bold heading": ("It can hold", "Backups", "**Old plans**\n\nBackups", '"Old plans" is new'),
    "lead-in": ("Dublin", "are taken", "are never taken", "the lead-in changed"),
    "outer lead-in": ("on weekdays", "are taken", "are never taken", "the lead-in changed"),
    "parent item": ("on weekdays", "Osaka", "Kyoto", 'from "Osaka" to "Kyoto"'),
    "list split": ("Osaka", "- Osaka", "\nBut not in:\n\n- Osaka", "the lead-in changed"),
    "lead-in put over": (BACKUPS, "Backups", "We used to say:\n\n> Backups", "is new"),
    "run-in label": ("Restores take", "Backups", "**Crew only:** Backups", '"Crew only:" is new'),
    "header": (CREW, "Price", "Deposit", "the table's header changed"),
    "headers swapped": (CREW, "Price | Seats", "Seats | Price", "the table's header changed"),
    "table's lead-in": (CREW, "| Plan", "Prices in 2019:\n\n| Plan", "is new"),
    "antecedent": ("It can hold 40 TB.", "archive tier", "hot tier", "the sentence it leans on"),
    "chain": ("It is read once a day.", "archive tier", "hot tier", "the sentence it leans on"),
    "antecedent put in": ("It can hold", "It can", "A vault is new. It can", "leans on"),
    "outer line of code": ("timeout: 30", "client:", "proxy:", 'from "client:" to "proxy:"'),
}


@pytest.mark.parametrize(("quote", "old", "new"), NOISE.values(), ids=NOISE)
def test_noise_leaves_evidence_intact(quote, old, new):
    comparison = after_edit(quote, old, new)
    assert comparison.status is Status.INTACT, comparison.reason


@pytest.mark.parametrize(("quote", "old", "new", "reason"), EDITS.values(), ids=EDITS)
def test_an_edit_is_named_and_left_to_a_judge(quote, old, new, reason):
    comparison = after_edit(quote, old, new)
    assert (comparison.status, comparison.judgeable) == (Status.CHANGED, True)
    assert reason in comparison.reason


@pytest.mark.parametrize(("quote", "old", "new", "reason"), GOVERNORS.values(), ids=GOVERNORS)
def test_a_changed_governor_is_named_and_beyond_a_judge(quote, old, new, reason):
    comparison = after_edit(quote, old, new)
    assert (comparison.status, comparison.judgeable) == (Status.CHANGED, False)
    assert reason in comparison.reason
    assert comparison.old_text == comparison.new_text
    assert comparison.context[0] != comparison.context[1]


@pytest.mark.parametrize(
    ("before", "after", "quote"),
    [
        ("The area is 2*3*4 m.", "The area is 234 m.", "The area"),
        ("Add 1½ cups.", "Add 11/2 cups.", "cups"),
        ("It is 10₂ long.", "It is 102 long.", "long"),
        ("The gap is 5' wide.", 'The gap is 5" wide.', "The gap"),
        ("Pass `--force` to it.", "Pass `-force` to it.", "Pass"),
        ("Set `max_size` now.", "Set `maxsize` now.", "Set"),
        ("Match `*.log` files.", "Match `.log` files.", "Match"),
        ("Return a List<String> here.", "Return a List<Long> here.", "Return"),
        ("Ask the therapist.", "Ask the the rapist.", "Ask"),
        ("Use x < 5 here.", "Use x ≤ 5 here.", "Use"),
        ("Dr. Lee approved it.", "Dr. Kim approved it.", "approved it"),
        ("It ships in the U.S. Army only.", "It ships in the U.S. Navy only.", "It ships"),
        ("Es gilt bis 3. März 2027.", "Es gilt bis 3. März 2026.", "Es gilt"),
        ("支持到2027年5月。价格不变。", "支持到2026年5月。价格不变。", "支持到"),
        ("データは暗号化されます。", "データは暗号化されません。", "データは暗号化"),
        ("यह सेवा मुफ़्त है।", "यह सेवा मुफ़्त नहीं है।", "यह सेवा"),
        ("السعر ١٢ دولارا.", "السعر ١٣ دولارا.", "السعر"),
        ("ราคา 100 บาทต่อเดือน", "ราคา 100 บาทต่อปี", "ราคา"),
        ("- Fast. Free.\n- Safe", "- Fast. Free. Until May.\n- Safe", "Fast"),
        ("## 4.2 Release\n\nAll is well.", "## 4.3 Release\n\nAll is well.", "All is well"),
        ("## 2025 prices\n\nTea is $2.", "## 2026 prices\n\nTea is $2.", "Tea is"),
        ("Solo\n: Costs $8.", "Crew\n: Costs $8.", "Costs $8."),
        ("Solo\n\n: Cheap.\n\n: Costs $8.", "Crew\n\n: Cheap.\n\n: Costs $8.", "Costs $8."),
        ("Solo plan\n\nThe fee is $8.", "Crew plan\n\nThe fee is $8.", "The fee is $8."),
        ("Is Solo free?\n\nFor a year.", "Is Crew free?\n\nFor a year.", "For a year."),
        ("Is Solo free? Sure. For a year.", "Is Crew free? Sure. For a year.", "For a year."),
        ("We support Linux.\n\n- Debian", "We dropped Linux.\n\n- Debian", "Debian"),
        ("Solo is new.\n\nIt costs $8.", "Crew is new.\n\nIt costs $8.", "It costs $8."),
        ("Solo is new.\n\n- A.\n- It is $8.", "Crew is new.\n\n- A.\n- It is $8.", "It is $8."),
        ("Solo is new. After May, it is $8.", "Crew is new. After May, it is $8.", "it is $8"),
        ("Solo is new. You can use it now.", "Crew is new. You can use it now.", "use it now"),
        ("Solo ist neu. Es kostet 8 €.", "Crew ist neu. Es kostet 8 €.", "Es kostet 8 €."),
        ("甲版是新的。它售价八元。", "乙版是新的。它售价八元。", "它售价八元。"),
        ("Tea is free.[^1]\n\n[^1]: Always", "Tea is free.[^1]\n\n[^1]: Rarely", "Tea is free"),
        ("Tea is free*\n\n\\* On Mondays.", "Tea is free*\n\n\\* On Sundays.", "Tea is free"),
        ("```\n[dev]\nssl = no\n```", "```\n[live]\nssl = no\n```", "ssl = no"),
        ("|A|B|\n|-|-|\n|x|1|\n| |2 m|", "|A|B|\n|-|-|\n|y|1|\n| |2 m|", "2 m"),
        ("<h2>New</h2><ul><li>Tea</li></ul>", "<h2>Old</h2><ul><li>Tea</li></ul>", "Tea"),
        ("# Tea is free\n\nCome in.", "# Tea is not free\n\nCome in.", "Tea is"),
    ],
)
def test_small_changes_of_meaning(before, after, quote):
    assert check(before, after, quote).status is Status.CHANGED


@pytest.mark.parametrize(
    ("before", "after", "quote"),
    [
        ("支持到2027年5月。价格不变。", "支持到 2027 年\n5 月。价格上涨。", "支持到2027年5月。"),
        ("Le café est prêt.", "Le cafe\u0301 est pre\u0302t.", "Le café est prêt."),
        ("Wait -- it works... now.", "Wait—it works… now.", "it works"),
        ("Ages 5-10 go free.", "Ages 5–10 go free.", "go free"),
        ("## 1 Aa\n\n## 2 Bb\n\nTea.", "## 1 Aa\n\n## 2 Cc\n\n## 3 Bb\n\nTea.", "Tea."),
        ("## 2 Aa\n\n### 2.1 Bb\n\nTea.", "## 3 Aa\n\n### 3.1 Bb\n\nTea.", "Tea."),
        ("## A\n\nTea is hot.\n\n## B\n\nIce.", "## B\n\nIce.\n\n## A\n\nTea is hot.", "Tea is"),
        ("Tea is hot. Ice is not. Go.", "Go. Ice is not. Tea is hot.", "Tea is hot."),
        ("Tea. This page is short.", "Ice. This page is short.", "This page is short."),
        ("Tea. It is best to wait.", "Ice. It is best to wait.", "It is best to wait."),
        ("Tea. IT staff may help.", "Ice. IT staff may help.", "IT staff may help."),
        ("Updated 2 May 2026\n\nTea is hot.", "Updated 9 May 2026\n\nTea is hot.", "Tea is hot."),
        ("Note:\n\n    Tea is\n    hot.", "Note:\n\n    Tea\n    is hot.", "Tea is hot."),
        ("We sell tea.\n\n- Cups are $2.", "We sell ice.\n\n- Cups are $2.", "Cups are $2."),
        ("> ## Tip\n> Stir.\n\nTea is hot.", "> ## Hint\n> Stir.\n\nTea is hot.", "Tea is hot."),
        ("**Table 3. Teas**\n\n|A|\n|-|\n|Mint|", "**Table 4. Teas**\n\n|A|\n|-|\n|Mint|", "Mint"),
        ("Teas:\n\n- Mint\n\nCups are $2.", "**Teas:**\n\n- Mint\n\nCups are $2.", "Cups are"),
        ("# Tea is free\n\nCome in.", "# 1. TEA IS FREE\n\nGo away.", "Tea is free"),
    ],
)
def test_changes_that_do_not_matter(before, after, quote):
    comparison = check(before, after, quote)
    assert comparison.status is Status.INTACT, comparison.reason


@pytest.mark.parametrize("marks", ["~~{}~~", "<del>{}</del>", "<s>{}</s>"])
@pytest.mark.parametrize("quote", ["The archive tier", "It can hold", "once a day"])
def test_struck_text_is_beyond_a_judge(marks, quote):
    paragraph = "The archive tier costs less. It can hold 40 TB. It is read once a day."
    comparison = after_edit(quote, paragraph, marks.format(paragraph))
    assert (comparison.status, comparison.judgeable) == (Status.CHANGED, False)
    assert "struck out" in comparison.reason


def test_a_struck_block_of_html_is_changed():
    after = edited(f"{BACKUPS} Restores take about an hour.", f"<del>\n<p>{BACKUPS}</p>\n</del>")
    assert "struck out" in check(PAGE, after, BACKUPS).reason


@pytest.mark.parametrize("new", ["", f"<!-- {BACKUPS} -->", f"<!--\n\n{BACKUPS}\n\n-->\n\n"])
def test_deleted_evidence_is_removed(new):
    comparison = after_edit(BACKUPS, BACKUPS, new)
    assert (comparison.status, comparison.new_text, comparison.successor) == (
        Status.REMOVED,
        None,
        None,
    )


def test_a_deleted_row_is_not_mistaken_for_its_neighbour():
    assert after_edit(CREW, CREW, "").status is Status.REMOVED


def test_the_successor_can_be_found_again():
    after = edited("30 days", "60 days")
    successor = check(PAGE, after, "kept for 30").successor
    assert successor.text == "Backups are kept for 60 days."
    assert locate(Page(after), successor.quote, occurrence=successor.occurrence) == successor


def test_a_sentence_that_was_split_is_followed_into_both_halves():
    before = "Go. Tea costs two coins, and milk costs three coins. Stop."
    comparison = check(before, before.replace(", and milk", ". Milk"), "Tea costs")
    assert comparison.new_text == "Tea costs two coins. Milk costs three coins."


def test_an_edit_under_a_changed_heading_is_beyond_a_judge():
    after = edited("are kept", "are stored", edited("## Retention", "## History"))
    comparison = check(PAGE, after, BACKUPS)
    assert not comparison.judgeable
    assert comparison.context == ("Retention", "History")


def test_a_long_reason_is_cut_short():
    comparison = check("a b c d e f g h i j k.", "a X c X e X g X i j k.", "a b")
    assert comparison.reason == '"b" became "X", "d" became "X", "f" became "X", and more'


def test_a_quote_that_was_never_there_is_not_intact():
    assert compare(Page(PAGE), Page(PAGE), BACKUPS, 1).status is Status.REMOVED


class TestRepeats:
    PLANS = "## Solo\n\nSupport is free.\n\n## Crew\n\nSupport is free.\n"
    FLAT = "Solo is small. Support is free. Ask Ann.\n\nCrew is big. Support is free. Ask Bo.\n"

    @pytest.mark.parametrize("page", [PLANS, FLAT])
    @pytest.mark.parametrize("replacement", ["Support is paid.", ""])
    @pytest.mark.parametrize("changed", [0, 1])
    def test_only_the_cited_occurrence_counts(self, page, replacement, changed):
        split = page.rpartition if changed else page.partition
        head, _, tail = split("Support is free.")
        outcomes = [
            check(page, head + replacement + tail, "Support is free.", occurrence=cited).status
            for cited in (changed, 1 - changed)
        ]
        assert outcomes == [Status.CHANGED if replacement else Status.REMOVED, Status.INTACT]

    def test_a_new_repeat_before_it_does_not_matter(self):
        after = "## Duo\n\nSupport is free.\n\n" + self.PLANS
        assert check(self.PLANS, after, "Support is free.", occurrence=1).status is Status.INTACT

    @pytest.mark.parametrize("history", ["## Before\n\n", "Once we were kinder.\n\n"])
    def test_old_words_kept_as_history_do_not_count(self, history):
        after = edited("## Plans", f"{history}{BACKUPS}\n\n## Plans", edited("30 days", "7 days"))
        comparison = check(PAGE, after, BACKUPS)
        assert (comparison.status, comparison.reason) == (Status.CHANGED, "30 became 7")
        assert comparison.new_text == "Backups are kept for 7 days."

    def test_evidence_moved_under_another_heading_is_changed(self):
        after = edited("## Help\n", f"## Help\n\n{BACKUPS}\n", edited(BACKUPS, ""))
        assert check(PAGE, after, BACKUPS).context == ("Retention", "Help")

    def test_values_swapped_between_sections_are_changed(self):
        page = "## Solo\n\nThe fee is ${}.\n\n## Crew\n\nThe fee is ${}.\n"
        comparison = check(page.format(8, 30), page.format(30, 8), "The fee is $8.")
        assert comparison.reason == "8 became 30"


def test_a_row_stands_when_an_edited_row_is_sorted_into_its_place():
    table = "| Plan | Price |\n|---|---|\n| {} |\n| {} |\n"
    before = table.format("Solo | $8", "Crew | $30")
    assert check(before, table.format("Crew | $30", "Solo | $9"), "Crew | $30").status == "intact"
    assert check(before, table.format("Crew | $30", "Crew | $35"), "Crew | $30").status == "changed"
