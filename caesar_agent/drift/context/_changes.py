"""Compares what gives evidence its meaning on two versions of a page."""

from collections.abc import Iterator

from caesar_agent.drift._context_change import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.context._antecedents import antecedents
from caesar_agent.drift.context._bonds import Side, weigh
from caesar_agent.drift.context._brevity import Brevity, brevity_of
from caesar_agent.drift.context._footnotes import footnotes
from caesar_agent.drift.context._meaning import Bond, Effect, Setting, effect
from caesar_agent.drift.context._tables import same_columns
from caesar_agent.drift.context.labels._cards import card_labels
from caesar_agent.drift.context.labels._headings import heading_labels
from caesar_agent.drift.context.labels._label import Label, Role
from caesar_agent.drift.context.labels._lead_ins import lead_in_labels
from caesar_agent.drift.document._blocks import Span, Unit, text_of
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.document._wording import wording

# The labels that are compared with one another, under the name that a reason gives them.
_GROUPS = (
    ("the heading", (Role.TITLE,)),
    ("the heading", (Role.OUTER_HEADING, Role.HEADING)),
    ("the heading", (Role.CAPTION,)),
    ("the lead-in", (Role.LEAD_IN, Role.CODE, Role.PREAMBLE)),
    ("the label", (Role.NAME,)),
    ("the label", (Role.NEARBY,)),
)


def context_change(
    old: Page, was: Span, new: Page, now: Span, claim: str | None = None
) -> ContextChange | None:
    """The change around the evidence that can change what it means, if there is one.

    Of several, it is the first that no judge may uphold, or else all of them together.
    """
    changes = []
    for change in _changes(old, was, new, now, claim or ""):
        if not change.judgeable:
            return change
        changes.append(change)
    if not changes:
        return None
    reason = "; ".join(each.reason for each in changes)
    before, after = "\n".join(c.old for c in changes), "\n".join(c.new for c in changes)
    return ContextChange(reason, before, after, judgeable=True)


def lead_ins(page: Page, unit: Unit) -> list[str]:
    """What introduces or labels the unit below its headings, innermost first."""
    roles = (Role.TITLE, Role.OUTER_HEADING, Role.HEADING, Role.NEARBY)
    labels = [
        each for each in _labels(page, (unit,), brevity_of((unit,))) if each.role not in roles
    ]
    labels.sort(key=lambda label: -label.block.index)
    return list(dict.fromkeys(label.text for label in labels))


def address(page: Page, span: Span) -> tuple[str, ...]:
    """What tells the span from its repeats on the page: its labels, and what it refers back to."""
    labels = _labels(page, span, brevity_of(span))
    own = (each.text for each in labels if each.role not in (Role.TITLE, Role.NEARBY))
    header = span[0].block.header
    return (*own, header.key if header else "", *(e.key for e in antecedents(page, span[0])))


def _labels(page: Page, span: Span, brevity: Brevity) -> list[Label]:
    labels = [*heading_labels(page, span[0].block, brevity), *lead_in_labels(page, span[0])]
    taken = {label.block for label in labels}
    return labels + [each for each in card_labels(page, span, brevity) if each.block not in taken]


def _changes(old: Page, was: Span, new: Page, now: Span, claim: str) -> Iterator[ContextChange]:
    brevity = brevity_of(was)
    then = Side(old, was[0].block, _labels(old, was, brevity))
    today = Side(new, now[0].block, _labels(new, now, brevity))
    setting = Setting(old, new, text_of(now), claim, then.texts, today.texts)
    for what, roles in _GROUPS:
        lost, gained = then.unmatched(today, roles, claim), today.unmatched(then, roles, claim)
        found = weigh(then, lost, today, gained, brevity, setting)
        if found is not Effect.NONE:
            before, after = (" > ".join(each.text for each in side) for side in (lost, gained))
            is_reworded = bool(lost and gained) and found is Effect.DOUBTFUL
            yield _described(what, before, after, judgeable=is_reworded)
    if not same_columns(old, then.block, new, today.block):
        headers = (row.header.text if row.header else "" for row in (then.block, today.block))
        yield _described("the table's header", *headers)
    earlier, later = antecedents(old, was[0]), antecedents(new, now[0])
    if list(map(old.wording, earlier)) != list(map(new.wording, later)):
        texts = [unit.text for unit in earlier], [unit.text for unit in later]
        yield from _text_change("the sentence it leans on", *texts, setting)
    yield from _text_change("the footnote", footnotes(old, was), footnotes(new, now), setting)


def _text_change(
    what: str, before: list[str], after: list[str], setting: Setting
) -> Iterator[ContextChange]:
    old_keys, new_keys = ([wording(text) for text in texts] for texts in (before, after))
    if old_keys == new_keys:
        return
    lost = [text for text, key in zip(before, old_keys, strict=True) if key not in new_keys]
    gained = [text for text, key in zip(after, new_keys, strict=True) if key not in old_keys]
    old, new = map(" ".join, (lost, gained) if lost or gained else (before, after))
    if not (old and new) or effect(old, new, Bond.TIGHT, setting) is not Effect.NONE:
        yield _described(what, old, new)


def _described(what: str, old: str, new: str, *, judgeable: bool = False) -> ContextChange:
    if not old:
        reason = f"{what} {quoted(new)} is new"
    elif not new:
        reason = f"{what} {quoted(old)} no longer stands over it"
    else:
        reason = f"{what} changed from {quoted(old)} to {quoted(new)}"
    return ContextChange(reason, old, new, judgeable)
