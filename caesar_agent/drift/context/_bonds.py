"""Weighs the labels that evidence has lost and gained, by how closely it depends on them."""

from typing import NamedTuple

from caesar_agent._text.folding import fold
from caesar_agent.drift.context._brevity import Brevity
from caesar_agent.drift.context._furniture import without_date_stamp
from caesar_agent.drift.context._meaning import Bond, Effect, Setting, effect
from caesar_agent.drift.context.labels._label import Label, Role
from caesar_agent.drift.document._blocks import Block, Kind
from caesar_agent.drift.document._page import Page

# For evidence that is a full sentence, a short one, a phrase, and a bare value.
_BONDS = {
    Role.TITLE: (Bond.LOOSE, Bond.LOOSE, Bond.LOOSE, Bond.LOOSE),
    Role.OUTER_HEADING: (Bond.LOOSE, Bond.FIRM, Bond.FIRM, Bond.FIRM),
    Role.HEADING: (Bond.CLOSE, Bond.CLOSE, Bond.CLOSE, Bond.TIGHT),
    Role.CAPTION: (Bond.LOOSE, Bond.CLOSE, Bond.CLOSE, Bond.TIGHT),
    Role.LEAD_IN: (Bond.TIGHT, Bond.TIGHT, Bond.TIGHT, Bond.TIGHT),
    Role.PREAMBLE: (Bond.LOOSE, Bond.CLOSE, Bond.CLOSE, Bond.TIGHT),
    Role.NAME: (Bond.FAINT, Bond.FAINT, Bond.FAINT, Bond.TIGHT),
    Role.NEARBY: (Bond.NONE, Bond.NONE, Bond.NONE, Bond.NONE),
}
_HEADINGS = {Role.OUTER_HEADING, Role.HEADING}
_BY_POSITION = {Role.TITLE, *_HEADINGS, Role.CAPTION, Role.NAME}


class Side(NamedTuple):
    """The evidence's first block on one version of the page, and its labels."""

    page: Page
    block: Block
    labels: list[Label]

    @property
    def texts(self) -> list[str]:
        return [label.text for label in self.labels]

    def unmatched(self, other: "Side", roles: tuple[Role, ...], claim: str) -> list[Label]:
        """The labels in these roles that the other version lacks. A label may change its role."""
        own = (label for label in self.labels if label.role in roles)
        return [each for each in own if not any(_stands(each, t, claim) for t in other.labels)]

    def places(self, label: Label, kind: Kind | None = None) -> set[bool]:
        """For each block (of a kind) that reads as the label, whether it is above the evidence."""
        blocks = self.page.blocks_by_line.get(label.place_key, ())
        return {each.index < self.block.index for each in blocks if kind in (None, each.kind)}


def weigh(
    then: Side,
    lost: list[Label],
    today: Side,
    gained: list[Label],
    brevity: Brevity,
    setting: Setting,
) -> Effect:
    """What it means that the evidence has the labels `gained` in place of the labels `lost`."""
    roles = {label.role for label in (*lost, *gained)}
    if not roles:
        return Effect.NONE
    if Role.CODE in roles:
        return Effect.DECISIVE
    bond = min(_BONDS[role][brevity] for role in roles)
    if lost and gained:
        is_renumbered = {each.title.key for each in lost} & {each.title.key for each in gained}
        is_placed = roles <= _BY_POSITION and (brevity > Brevity.FULL or Role.NAME not in roles)
        has_moved = is_placed and (_crossed(lost, then, today) or _crossed(gained, today, then))
        if (is_renumbered and bond is not Bond.NONE) or has_moved:
            return Effect.DECISIVE
        if Role.TITLE in roles and brevity > Brevity.FULL and _is_only_heading(then):
            bond = Bond.FIRM
    elif roles <= _BY_POSITION:
        bond = _one_sided(bond, then, lost, today, gained)
    before, after = (
        " | ".join(without_date_stamp(each.title.text) or each.text for each in side)
        for side in (lost, gained)
    )
    return effect(before, after, bond, setting)


def _one_sided(bond: Bond, then: Side, lost: list[Label], today: Side, gained: list[Label]) -> Bond:
    """The bond with labels that only came, or only went."""
    side, other = (then, today) if lost else (today, then)
    if all((each.block.index < side.block.index) in other.places(each) for each in lost or gained):
        return max(bond, Bond.FAINT)  # The text is where it was, at another level or style.
    if gained and gained[0].role is Role.TITLE:
        return Bond.FAINT
    if lost and lost[-1].role in _HEADINGS:
        was_touching = lost[-1].block.index + 1 == then.block.opener
        return Bond.TIGHT if was_touching else max(bond, Bond.CLOSE)
    return bond


def _crossed(labels: list[Label], side: Side, other: Side) -> bool:
    """Whether the other version has a label on the other side of the evidence, and only there."""
    for label in labels:
        here, there = side.places(label, label.block.kind), other.places(label, label.block.kind)
        if len(here) == len(there) == 1 and here != there:
            return True
    return False


def _is_only_heading(side: Side) -> bool:
    return not any(label.role in _HEADINGS for label in side.labels)


def _stands(label: Label, twin: Label, claim: str) -> bool:
    """Numbering is noise, unless the claim names it, as in "Part A covers hospitals"."""
    if not label.title.matches(twin.title) or (twin.role is Role.NEARBY is not label.role):
        return False
    number = label.title.number
    is_named = " " in number and fold(number).casefold() in fold(claim).casefold()
    return not is_named or number == twin.title.number
