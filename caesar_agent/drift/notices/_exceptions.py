"""Finds an exception that was added right after the evidence, and a price that replaces it."""

from collections.abc import Iterator
from itertools import islice, takewhile

from caesar_agent._text.patterns import lowered
from caesar_agent._text.words import topic_words
from caesar_agent.drift._context_change import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.context._antecedents import leans
from caesar_agent.drift.context._brevity import is_bare
from caesar_agent.drift.context._qualifiers import qualifiers
from caesar_agent.drift.context.labels._short_lines import PRICE
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.notices import _vocabulary as known

_MOST_ADDED = 3
_LONGEST_PRICE = 60
_LONGEST_TOPIC = 2_000


def added_exception(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    """A new sentence after the evidence that takes part of it back.

    "However, vans must pay" does. "The garage opens at six" does not.
    """
    before = list(_following(old, was))
    stood = {old.wording(unit) for unit in before}
    added = takewhile(lambda unit: new.wording(unit) not in stood, _following(new, now))
    for distance, unit in enumerate(added):
        is_new = unit.block is now[-1].block or f" {unit.key}" not in old.stream
        is_exception = is_new and _is_exception(unit, now, is_next=not distance)
        if is_exception and not any(_says_the_same(unit, earlier) for earlier in before):
            return ContextChange(f"an exception now follows: {quoted(unit.text)}", "", unit.text)
    return None


def added_price(old: Page, was: Span, new: Page, now: Span) -> ContextChange | None:
    """A second price beside a bare one. Markdown does not show which is styled as the old one."""
    if not _is_bare_price(text_of(now)) or now[0].block.kind is not Kind.PARAGRAPH:
        return None
    before, after = list(_prices_beside(old, was)), list(_prices_beside(new, now))
    if len(after) <= len(before):
        return None
    text = next((b.text for b in after if b.key not in {a.key for a in before}), after[0].text)
    return ContextChange(f"the price {quoted(text)} now stands beside it", "", text)


def _following(page: Page, span: Span) -> Iterator[Unit]:
    """The next few sentences of the same section. A sibling item or row is a matter of its own."""
    home = span[-1].block

    def continues(unit: Unit) -> bool:
        block = unit.block
        return block is home or block.parent is home or block.kind is Kind.PARAGRAPH

    return takewhile(continues, islice(page.onward(page.after(span[-1])), _MOST_ADDED))


def _is_exception(unit: Unit, evidence: Span, *, is_next: bool) -> bool:
    text = lowered(unit.text)
    if aside := known.ASIDE.match(text):
        text = text[aside.end() :]
    if known.THIS_PAGE.match(text) and not known.EXCEPTION.search(text):
        return False
    own = {word for word in topic_words(text_of(evidence)[:_LONGEST_TOPIC]) if word.isalpha()}
    words = topic_words(text)
    shared = len(own & words)
    limits = bool(qualifiers(text) or known.LIMITATION.search(text))
    in_paragraph = unit.block is evidence[-1].block
    if known.CONTRAST.search(text):
        return (is_next and (in_paragraph or limits)) or (bool(shared) and limits)
    if is_next and (leans(text) or (in_paragraph and known.THE_RULE.match(text))):
        return limits
    if known.EXCEPTION.search(text):
        return (is_next and (in_paragraph or len(words) <= _MOST_ADDED * 2)) or shared > 1
    return limits and is_next and shared >= max(2, min(len(own), len(words)) / 2)


def _says_the_same(unit: Unit, earlier: Unit) -> bool:
    """Whether an exception that already stood was only reworded."""
    new, old = topic_words(unit.text), topic_words(earlier.text)
    is_alike = len(new - old) <= len(new) // 5 and len(old - new) <= len(old) // 2
    numbers = {word for word in new ^ old if word[0].isdigit()}
    return is_alike and not numbers and qualifiers(unit.text) == qualifiers(earlier.text)


def _prices_beside(page: Page, span: Span) -> Iterator[Block]:
    first, last = span[0].block, span[-1].block
    beside = (
        *page.blocks[max(0, first.index - 1) : first.index],
        *page.blocks[last.index + 1 :][:1],
    )
    for block in beside:
        is_peer = block.kind is Kind.PARAGRAPH and block.parent is first.parent
        if is_peer and STRUCK not in block.text and _is_bare_price(block.text):
            yield block


def _is_bare_price(text: str) -> bool:
    is_short = len(text) <= _LONGEST_PRICE
    return is_short and bool(PRICE.search(text)) and is_bare(known.PRICE_WORDS.sub("", text))
