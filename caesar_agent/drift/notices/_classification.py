"""Reads one sentence as a remark on other text: what it points at, and how gravely."""

import re
from dataclasses import dataclass
from enum import Enum, auto
from weakref import WeakKeyDictionary

from caesar_agent._text.folding import words
from caesar_agent._text.patterns import lowered, word_set
from caesar_agent._text.words import MONTHS, topic_words
from caesar_agent.drift.context._antecedents import leans
from caesar_agent.drift.document._blocks import Kind, Unit
from caesar_agent.drift.notices import _vocabulary as known

_PARENTHESIS = re.compile(r"^ ?(?:\([^()]*\)|,[^,]*,)")
_LAST_CLAUSE = re.compile(r".* (?:and|but)\b")
_CONDITION = re.compile(r"\b(?:if|unless|when|whether|once|until|should)\s+$")
_HYPOTHESIS = re.compile(
    r"\b(?:if|unless|when|whether|once|until|would|could|not be|never)\b[^,;]*$"
)
_COURTESIES = topic_words("however please sorry unfortunately")
_TIME_WORDS = frozenset(MONTHS) | word_set(
    "monday tuesday wednesday thursday friday saturday sunday mon tue wed thu fri sat sun today "
    "yesterday at on a p m am pm st nd rd th utc gmt bst cet cest et est edt ct pt pst pdt t z "
    "minute minutes hour hours day days ago"
)
_SHORT_GAP = 30


class Target(Enum):
    PAGE = auto()
    SECTION = auto()
    ABOVE = auto()
    BELOW = auto()
    PREVIOUS = auto()
    """Whatever it follows: "This no longer applies", "Deprecated"."""
    SUBJECT = auto()
    """The thing that it names: "Version 4 is deprecated"."""
    RELATED = auto()
    """Text on the same topic: "Update: support now ends in 2026"."""
    FIGURE = auto()
    """A figure for the same thing: "A queue now holds 20 messages"."""


@dataclass(frozen=True)
class Remark:
    target: Target
    is_grave: bool = True
    """It withdraws or corrects, where a lighter remark only updates or narrows."""
    is_plain: bool = False
    """It reads as a withdrawal even to someone who does not know that it is new."""
    terms: frozenset[str] = frozenset()


# Every citation of a page asks about the same sentences.
_READ: WeakKeyDictionary[Unit, Remark | None] = WeakKeyDictionary()


def remark_in(unit: Unit) -> Remark | None:
    """What the sentence says of other text, if it is a notice of any kind."""
    if unit not in _READ:
        _READ[unit] = _read(unit)
    return _READ[unit]


def _read(unit: Unit) -> Remark | None:
    if unit.block.kind is Kind.CODE:
        return None
    text = lowered(unit.text)
    if aside := known.ASIDE.match(text):
        text = text[aside.end() :]
    corrects = bool(known.CORRECTION.match(text)) or _has_correction_title(unit)
    withdrawals = list(known.WITHDRAWN.finditer(text))
    if _speaks_of_page(text, withdrawals, corrects):
        return Remark(Target.PAGE, is_plain=True)
    if unit.block.kind in (Kind.HEADING, Kind.ROW):
        return None
    if label := known.CORRECTION.match(text) or known.UPDATE.match(text):
        return _labelled(text[label.end() :], corrects)
    if corrects:
        return _labelled(text, corrects)
    return (_withdrawal(text, withdrawals[0]) if withdrawals else None) or _narrowing(text)


def _has_correction_title(unit: Unit) -> bool:
    titles = (*unit.block.headings[-1:], unit.block.caption, unit.block.units[0])
    return any(
        title and known.CORRECTION.fullmatch(lowered(title.text[:80]).strip()) for title in titles
    )


def _speaks_of_page(text: str, withdrawals: list[re.Match[str]], corrects: bool) -> bool:
    if corrects and text.startswith(("retract", "notice of retraction", "expression of concern")):
        return True
    if abroad := known.THIS_PAGE_ABROAD.search(text):
        gaps = (found.start() - abroad.end() for found in withdrawals)
        return corrects or any(0 <= gap <= _SHORT_GAP for gap in gaps)
    return any(
        corrects or any(_is_said_of(text, page, found) for found in withdrawals)
        for page in known.THIS_PAGE.finditer(text)
    )


def _is_said_of(text: str, page: re.Match[str], withdrawal: re.Match[str]) -> bool:
    """Tell "this page is deprecated" from "this page lists deprecated options"."""
    if withdrawal.start() < page.end():
        return text[withdrawal.end() : page.start()].strip(" :.-") in ("", "of")
    if _CONDITION.search(text[: page.start()]):
        return False
    gap = _LAST_CLAUSE.sub("", _PARENTHESIS.sub("", text[page.end() : withdrawal.start()]))
    if withdrawal[0].endswith(("version", "release")):
        return len(gap) <= 2 * _SHORT_GAP and not re.search(r"\b(?:how|from|if)\b", gap)
    linking = (word in known.LINKING or word.endswith("ly") for word in words(gap))
    is_object = gap.strip() in ("describes", "documents", "covers")
    return all(linking) and not is_object


def _labelled(body: str, corrects: bool) -> Remark | None:
    terms = topic_words(body)
    if not corrects and all(word[0].isdigit() or word in _TIME_WORDS for word in words(body)):
        return None  # "Updated: 3 March 2026" is a date stamp.
    withdrawal = known.WITHDRAWN.search(body)
    remark = _withdrawal(body, withdrawal) if withdrawal else None
    if remark and remark.target is not Target.SUBJECT:
        return remark
    return Remark(Target.RELATED, is_grave=corrects, is_plain=corrects, terms=terms)


def _withdrawal(text: str, found: re.Match[str]) -> Remark | None:
    subject = text[: found.start()]
    if _HYPOTHESIS.search(subject):
        return None
    terms = topic_words(subject) - _COURTESIES
    is_plain = not found["perhaps"]
    if target := _direction(text, subject if terms else text):
        return Remark(target, is_plain=is_plain)
    if leans(text):
        return Remark(Target.PREVIOUS, is_plain=is_plain, terms=topic_words(text))
    if not terms:
        is_alone = not found[0].isascii() or known.STANDS_ALONE.match(text, found.end())
        return Remark(Target.PREVIOUS, is_plain=is_plain) if is_alone else None
    if found["perhaps"]:
        is_said = found[0].startswith(("has ", "have ", "will ", "no longer"))
    else:
        is_adjective = found["plainly"] and not found[0].startswith(("no longer", "reached"))
        is_said = not is_adjective or bool(known.ENDS_IN_COPULA.search(subject))
    return Remark(Target.SUBJECT, is_plain=is_plain, terms=terms) if is_said else None


def _direction(text: str, subject: str) -> Target | None:
    """Where the subject points. A long subject only mentions such a place in passing."""
    if len(subject) > 2 * _SHORT_GAP:
        return None
    if known.THIS_SECTION.search(subject):
        return Target.SECTION
    if known.THE_TEXT_ABOVE.search(subject):
        return Target.ABOVE
    # Before a colon, "the following" is a list, which has that sentence as its lead-in.
    is_below = known.THE_TEXT_BELOW.search(subject) and not text.endswith(":")
    return Target.BELOW if is_below else None


def _narrowing(text: str) -> Remark | None:
    if not known.NO_LONGER.search(text):
        is_news = known.NEWS.search(text) and any(map(str.isdigit, text))
        return Remark(Target.FIGURE, is_grave=False, terms=topic_words(text)) if is_news else None
    if leans(text):
        return Remark(Target.PREVIOUS, is_grave=False)
    return Remark(Target.SUBJECT, terms=topic_words(known.NO_LONGER.sub("", text)))
