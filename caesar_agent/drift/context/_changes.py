"""Compares what gives evidence its meaning on two versions of a page."""

from collections.abc import Iterator
from typing import NamedTuple

from caesar_agent._text.folding import fold
from caesar_agent.drift._comparison import ContextChange
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.context._antecedents import antecedents
from caesar_agent.drift.context._brevity import Brevity, brevity_of
from caesar_agent.drift.context._cards import card_labels
from caesar_agent.drift.context._footnotes import footnotes
from caesar_agent.drift.context._furniture import without_date_stamp
from caesar_agent.drift.context._headings import heading_labels
from caesar_agent.drift.context._labels import Label, Role
from caesar_agent.drift.context._lead_ins import lead_in_labels
from caesar_agent.drift.context._meaning import Bond, Effect, Setting, effect
from caesar_agent.drift.context._tables import same_columns
from caesar_agent.drift.document._blocks import Block, Kind, Span, Unit, text_of
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.document._wording import wording

# Labels that are compared with one another, under the name that a reason gives them.
_GROUPS = (
    ("the heading", (Role.TITLE,)),
    ("the heading", (Role.HEADING,)),
    ("the heading", (Role.CAPTION,)),
    ("the lead-in", (Role.LEAD_IN, Role.CODE, Role.PREAMBLE)),
    ("the label", (Role.NAME,)),
    ("the label", (Role.NEARBY,)),
)
# For evidence that is a full sentence, a short one, a phrase, and a bare value.
_BONDS = {
    Role.TITLE: (Bond.LOOSE, Bond.LOOSE, Bond.LOOSE, Bond.LOOSE),
    Role.HEADING: (Bond.CLOSE, Bond.CLOSE, Bond.CLOSE, Bond.TIGHT),
    Role.CAPTION: (Bond.LOOSE, Bond.CLOSE, Bond.CLOSE, Bond.TIGHT),
    Role.LEAD_IN: (Bond.TIGHT, Bond.TIGHT, Bond.TIGHT, Bond.TIGHT),
    Role.PREAMBLE: (Bond.LOOSE, Bond.CLOSE, Bond.CLOSE, Bond.TIGHT),
    Role.NAME: (Bond.FAINT, Bond.FAINT, Bond.FAINT, Bond.TIGHT),
    Role.NEARBY: (Bond.NONE, Bond.NONE, Bond.NONE, Bond.NONE),
}
_PLACED = (Role.TITLE, Role.HEADING, Role.CAPTION, Role.NAME)


class _Side(NamedTuple):
    """The evidence on one version of the page."""

    page: Page
    block: Block
    labels: list[Label]


def context_change(
    old: Page, was: Span, new: Page, now: Span, claim: str | None = None
) -> ContextChange | None:
    """The gravest change around the evidence that can change what it means."""
    changes = list(_changes(old, was, new, now, claim or ""))
    if not changes or not all(each.judgeable for each in changes):
        return min(changes, key=lambda each: each.judgeable, default=None)
    before = "\n".join(each.old for each in changes)
    after = "\n".join(each.new for each in changes)
    return ContextChange("; ".join(each.reason for each in changes), before, after, judgeable=True)


def lead_ins(page: Page, unit: Unit) -> list[str]:
    """What introduces or labels the unit, innermost first."""
    roles = (Role.TITLE, Role.HEADING, Role.NEARBY)
    labels = _labels(page, (unit,), brevity_of((unit,)))
    found = sorted(
        (each for each in labels if each.role not in roles), key=lambda e: -e.block.index
    )
    return list(dict.fromkeys(label.text for label in found))


def _labels(page: Page, span: Span, brevity: Brevity) -> list[Label]:
    labels = [*heading_labels(page, span[0].block, brevity), *lead_in_labels(page, span[0])]
    taken = {label.block for label in labels}
    return labels + [each for each in card_labels(page, span, brevity) if each.block not in taken]


def _changes(old: Page, was: Span, new: Page, now: Span, claim: str) -> Iterator[ContextChange]:
    brevity = brevity_of(was)
    then = _Side(old, was[0].block, _labels(old, was, brevity))
    today = _Side(new, now[0].block, _labels(new, now, brevity))
    texts = ([label.text for label in side.labels] for side in (then, today))
    setting = Setting(old, new, text_of(now), claim, *texts)
    for what, roles in _GROUPS:
        lost, gained = _unmatched(then, today, roles, claim), _unmatched(today, then, roles, claim)
        if lost or gained:
            found = _effect(then, lost, today, gained, brevity, setting)
            if found is not Effect.NONE:
                before, after = (" > ".join(each.text for each in side) for side in (lost, gained))
                is_reworded = bool(lost and gained) and found is Effect.DOUBTFUL
                yield _described(what, before, after, judgeable=is_reworded)
    if not same_columns(old, then.block, new, today.block):
        headers = (row.header.text if row.header else "" for row in (then.block, today.block))
        yield _described("the table's header", *headers)
    earlier, later = antecedents(old, was[0]), antecedents(new, now[0])
    if list(map(old.wording, earlier)) != list(map(new.wording, later)):
        texts = ([unit.text for unit in chain] for chain in (earlier, later))
        yield from _text_change("the sentence it leans on", *texts, setting=setting)
    yield from _text_change(
        "the footnote", footnotes(old, was), footnotes(new, now), setting=setting
    )


def _unmatched(side: _Side, other: _Side, roles: tuple[Role, ...], claim: str) -> list[Label]:
    """The labels in these roles that the other version lacks. A label may change its role."""

    def stands(label: Label, twin: Label) -> bool:
        number = label.title.number
        is_named = " " in number and fold(number).casefold() in fold(claim).casefold()
        is_demoted = twin.role is Role.NEARBY and label.role is not Role.NEARBY
        return (
            label.matches(twin) and not is_demoted and (not is_named or number == twin.title.number)
        )

    return [
        label
        for label in side.labels
        if label.role in roles and not any(stands(label, twin) for twin in other.labels)
    ]


def _effect(
    then: _Side,
    lost: list[Label],
    today: _Side,
    gained: list[Label],
    brevity: Brevity,
    setting: Setting,
) -> Effect:
    roles = {label.role for label in (*lost, *gained)}
    if Role.CODE in roles:
        return Effect.DECISIVE
    bond = min((_BONDS[role][brevity] for role in roles), key=lambda each: each.value)
    if roles <= set(_PLACED):
        places = [_place(each, then, today) for each in lost]
        places += [_place(each, today, then) for each in gained]
        if lost and gained and "across" in places and (brevity or Role.NAME not in roles):
            return Effect.DECISIVE
        if set(places) == {"same side"} and not (lost and gained):
            bond = Bond.FAINT
        elif not gained and Role.HEADING in roles:
            was_touching = lost[-1].block.index + 1 == then.block.opener
            bond = Bond.TIGHT if was_touching else Bond.CLOSE
    numbers = {label.title.key for label in lost} & {label.title.key for label in gained}
    if numbers and bond is not Bond.NONE:
        return Effect.DECISIVE
    before, after = (
        " | ".join(without_date_stamp(each.title.text) or each.text for each in side)
        for side in (lost, gained)
    )
    return effect(before, after, bond, setting)


def _place(label: Label, side: _Side, other: _Side) -> str:
    """Where the other version has a label's text, as seen from the evidence."""
    was_above = label.block.index < side.block.index
    found = [
        block
        for block in other.page.blocks
        if block.kind in (Kind.HEADING, Kind.PARAGRAPH, Kind.ITEM)
        and (
            block.key == label.block.key
            or (block in other.page.titles and other.page.titles[block].matches(label.title))
        )
    ]
    if any((block.index < other.block.index) == was_above for block in found):
        return "same side"
    return "across" if found else "nowhere"


def _text_change(
    what: str, before: list[str], after: list[str], *, setting: Setting
) -> Iterator[ContextChange]:
    old_keys, new_keys = ([wording(text) for text in texts] for texts in (before, after))
    if old_keys == new_keys:
        return
    lost = [text for text, key in zip(before, old_keys, strict=True) if key not in new_keys]
    gained = [text for text, key in zip(after, new_keys, strict=True) if key not in old_keys]
    old, new = (
        " ".join(texts) for texts in ((lost, gained) if lost or gained else (before, after))
    )
    if effect(old, new, Bond.TIGHT, setting) is not Effect.NONE:
        yield _described(what, old, new)


def _described(what: str, old: str, new: str, *, judgeable: bool = False) -> ContextChange:
    if not old:
        reason = f"{what} {quoted(new)} is new"
    elif not new:
        reason = f"{what} {quoted(old)} no longer stands over it"
    else:
        reason = f"{what} changed from {quoted(old)} to {quoted(new)}"
    return ContextChange(reason, old, new, judgeable)
