"""Picks the evidence for a claim that came without a quote."""

import re
from dataclasses import dataclass
from heapq import nlargest

from caesar_agent._text.folding import fold
from caesar_agent._text.words import lower_case_roots, mentions, names
from caesar_agent.drift.context._antecedents import antecedents
from caesar_agent.drift.context._changes import lead_ins
from caesar_agent.drift.document._blocks import Kind, Span, Unit, text_of
from caesar_agent.drift.document._inline import STRUCK
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.matching._locate import Evidence, evidence_at
from caesar_agent.support._agreement import Passage, objection
from caesar_agent.support._thesaurus import senses

_SHORTLIST = 40
_LEAST_COVERED = 0.5
# A passage that agrees is not taken over one that disagrees and is much closer to the claim.
_NEARLY_AS_GOOD = 0.85
_CONTEXT_WEIGHT = 0.8
_MOST_JOINED = 4
_LONGEST_READ = 4_000
_SHORTEST_CUT = 3
_LOOK_BACK = 3
_ELLIPSIS = re.compile(r"…|\.\.\.")
_CONJUNCTION = re.compile(r"[;.]\s|\s(?:and|but|while|whereas|because)\s")
_STATEMENT_BORDER = re.compile(r"[;.]\s|,?\s(?:and|but|while|whereas|with)\s|,\s")
_STRUCK_TEXT = re.compile(f"{STRUCK}.*?{STRUCK}")


@dataclass(frozen=True)
class Pick:
    """The evidence for a claim, or else the nearest passage and what is wrong with it."""

    evidence: Evidence | None
    nearest: str | None
    objection: str | None


def pick(page: Page, claim: str, *, seen: str | None = None, title: str | None = None) -> Pick:
    """The passage that best supports `claim`, if its numbers, names and negation agree.

    Only the part of the page that is in `seen` is searched, unless none of it is. The claim may
    take names from the page's `title` and from whatever governs the passage.
    """
    picker = _Picker(page, seen, title)
    span, complaint = picker.best(claim[:_LONGEST_READ])
    if complaint and (joined := picker.joined(claim[:_LONGEST_READ])):
        span, complaint = joined, None
    if span is None:
        return Pick(None, None, complaint)
    if complaint:
        return Pick(None, text_of(span), complaint)
    evidence = evidence_at(page, span)
    return Pick(evidence, text_of(span), None if evidence else "the passage cannot be quoted")


class _Picker:
    def __init__(self, page: Page, seen: str | None, title: str | None) -> None:
        self._page, self._title = page, title
        shown = _shown(page, seen) if seen and seen != page.markdown else []
        self._units = shown or [unit for block in page.blocks for unit in block.units]
        prose = (block for block in page.blocks if block.kind is Kind.PARAGRAPH)
        self._opening = next((block.units[0].text for block in prose), "")
        self._senses = {unit: senses(_standing(unit.text)) for unit in self._units}
        self._common = lower_case_roots(" ".join(block.text for block in page.blocks))

    def best(self, claim: str) -> tuple[Span | None, str | None]:
        """The best passage that agrees with the claim, or the best of all and the objection."""
        wanted = senses(claim)
        ranked = self._ranked(wanted)
        if not ranked:
            return None, "nothing there speaks of it"
        complaints = []
        for score, unit in ranked:
            if score < _NEARLY_AS_GOOD * ranked[0][0]:
                break
            passage = self._passage(unit)
            complaint = objection(claim, passage, self._common)
            if complaint is None and _covers(passage, claim):
                return self._with_its_names(unit, passage, claim), None
            complaints.append(complaint or "the nearest passage says too little of it")
        return (ranked[0][1],), complaints[0]

    def joined(self, claim: str) -> Span | None:
        """Neighbouring sentences, each of which supports one statement of a compound claim."""
        statements = [part for part in _STATEMENT_BORDER.split(claim) if senses(part)]
        if not 2 <= len(statements) <= _MOST_JOINED:
            return None
        units: list[Unit] = []
        for statement in statements:
            span, complaint = self.best(statement)
            if span is None or complaint:
                return None
            units.extend(span)
        units.sort(key=lambda unit: (unit.block.index, unit.index))
        span = self._page.span(units[0], units[-1])
        return span if 1 < len(span) <= 2 * _MOST_JOINED else None

    def _ranked(self, wanted: frozenset[str]) -> list[tuple[float, Unit]]:
        def rough(unit: Unit) -> float:
            over = (self._senses.get(heading.units[0], ()) for heading in unit.block.headings)
            own = wanted & self._senses[unit]
            return len(own) + _CONTEXT_WEIGHT * len((wanted - own) & frozenset().union(*over))

        def score(unit: Unit) -> float:
            own = self._senses[unit]
            around = senses(" ".join(self._passage(unit).context)) - own
            is_title = unit.block.kind is Kind.HEADING or unit.text.endswith(("?", "？"))
            covered = len(wanted & own) + _CONTEXT_WEIGHT * len(wanted & around)
            # Of two that cover as much, the one with less else to say is the closer.
            return (covered - 0.01 * min(len(own - wanted), 20)) * (0.7 if is_title else 1)

        related = [unit for unit in self._units if wanted & self._senses[unit]]
        scored = [(score(unit), unit) for unit in nlargest(_SHORTLIST, related, key=rough)]
        return sorted(scored, key=lambda pair: -pair[0])

    def _passage(self, unit: Unit) -> Passage:
        block = unit.block
        titles = [heading.text for heading in block.headings]
        titles += [earlier.text for earlier in antecedents(self._page, unit)]
        return Passage(
            _standing(unit.text),
            lead_ins=tuple(line[:_LONGEST_READ] for line in lead_ins(self._page, unit)),
            titles=tuple(line[:_LONGEST_READ] for line in (*titles, self._title) if line),
            columns=tuple(zip(block.header.cells, block.cells, strict=False))
            if block.header
            else (),
            background=" ".join((self._opening, *(u.text for u in _earlier(unit))))[:_LONGEST_READ],
        )

    def _with_its_names(self, unit: Unit, passage: Passage, claim: str) -> Span:
        """Reach back to a sentence that names the claim's subject, so that it is watched too."""
        borrowed = names(claim).keys() - mentions(" ".join((passage.text, *passage.context)))
        sources = (earlier for earlier in _earlier(unit) if borrowed & mentions(earlier.text))
        return self._page.span(next(sources, unit), unit)


def _earlier(unit: Unit) -> list[Unit]:
    return unit.block.units[max(0, unit.index - _LOOK_BACK) : unit.index]


def _covers(passage: Passage, claim: str) -> bool:
    """Whether the passage has enough of the claim's words, and some of each of its statements."""
    known = senses(" ".join((passage.text, *passage.context)))
    wanted = senses(claim)
    known |= senses(" ".join(names(claim).values())) & senses(passage.background)
    statements = map(senses, _CONJUNCTION.split(claim))
    return len(wanted & known) >= _LEAST_COVERED * len(wanted) and all(
        statement & known for statement in statements if len(statement) > 1
    )


def _standing(text: str) -> str:
    return _STRUCK_TEXT.sub("", text[:_LONGEST_READ])


def _shown(page: Page, seen: str) -> list[Unit]:
    """The units that an excerpt holds or cuts through; none if it is not from the page."""
    pieces = {
        fold(piece)
        for block in Page(seen).blocks
        for unit in block.units
        for piece in _ELLIPSIS.split(unit.text)
    }
    units = [unit for block in page.blocks for unit in block.units]
    whole = {unit for unit in units if unit.key in pieces}
    cut = [key for key in pieces - {unit.key for unit in whole} if key.count(" ") >= _SHORTEST_CUT]
    found = whole | {page.unit_at(start) for key in cut for start, _ in page.find(key)}
    if all(unit.block.kind is Kind.HEADING for unit in found):
        return []
    return [unit for unit in units if unit in found]
