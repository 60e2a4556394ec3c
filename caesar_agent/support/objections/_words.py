"""Single words that turn a claim round, while all the others agree."""

from collections.abc import Iterator
from itertools import product

from caesar_agent._text.values import Value, relation
from caesar_agent.support.objections._match import Match, Objection, differs, shared_neighbours
from caesar_agent.support.reading._statement import Statement, Word, coverage
from caesar_agent.support.reading._vocabulary import SUPERLATIVE, opposed

_OPPOSITE_PREFIXES = ("in", "im", "il", "ir", "dis", "un", "non")
_SHORTEST_ROOT = 5
_LARGE_CLAUSE = 0.25
_MOST = 0.7
_LONGEST_ITEM = 4
_CONJUNCTION = ("and", "but", ";")


def opposites(match: Match) -> Iterator[Objection]:
    """ "Rose" for "fell", unless one of the two is negated."""
    claim, sentence = match.claim, match.sentence
    if not sentence.own.clauses:
        return
    nearest = max(sentence.own.clauses, key=lambda ws: len(match.terms & {w.term for w in ws}))
    lead_ins = [line.text for line in sentence.lead_ins]
    whole = " ".join((sentence.own.text, *lead_ins))
    near = " ".join((sentence.own.clause_text(nearest[0].clause), *lead_ins))
    pair = opposed(claim.clause_text(match.clause), whole if sentence.is_row else near)
    pair = pair or _prefixed(match.words, nearest)
    if not pair or pair[0] in whole.lower() or pair[1] in claim.text.lower():
        return
    if _is_denied(claim, pair[0]) == _is_denied(sentence.own, pair[1]):
        differing = [word for word in match.words if word.text.lower() in pair[0].split()]
        yield match.objection(differs(*pair), differing)


def replaced_words(match: Match) -> Iterator[Objection]:
    """A word that the passages lack, where a synonym is not to be assumed.

    That is a superlative, the word that says what a value is ("a surcharge of 20%" for "a discount
    of 20%"), and the only word that differs in a copied sentence ("a steel lid" for "a glass lid").
    """
    claim, own, known = match.claim, match.sentence.own, match.known
    lacking = [word for word in match.words if word.term not in known and not word.is_name]
    if not any(SUPERLATIVE.search(each.own.text) for each in match.sentences):
        ranks = (word.text for word in lacking if SUPERLATIVE.match(claim.text, word.start))
        yield from (Objection(f'the passages do not say "{rank}"') for rank in ranks)
    unknown = [word for word in claim.words if word.term not in known and not word.is_general]
    if len(unknown) == 1 and unknown[0] in lacking:
        for other in own.words:
            if _may_differ(claim, unknown[0], other) and all(
                shared_neighbours(claim, unknown[0], own, other)
            ):
                yield Objection(differs(unknown[0].text, other.text))
    for claimed, stated in product(match.values, own.values):
        if not relation(claimed, stated).agrees:
            continue
        for word, rival in zip(_beside(claim, claimed), _beside(own, stated), strict=True):
            if not (word and rival and word in lacking and _may_differ(claim, word, rival)):
                continue
            if any(shared_neighbours(claim, word, own, rival)):
                yield Objection(differs(word.text, rival.text))


def absent_clause(match: Match) -> Iterator[Objection]:
    """One of several facts that has none of its words in the passages: "… and runs all night"."""
    claim, known = match.claim, match.known
    if not _is_listed(claim, match.clause):
        return
    specific = [word for word in claim.words if not word.is_general]
    elsewhere = {word.term for word in specific if word.clause != match.clause}
    own = [w for w in specific if w.clause == match.clause and w.term not in elsewhere]
    if not own or not elsewhere or match.values or any(word.term in known for word in own):
        return
    # In a loose paraphrase, a few missing words are no sign that a fact was added.
    rest = [word for word in specific if word not in own]
    is_large = len(own) >= _LARGE_CLAUSE * len(specific)
    if coverage(rest, known) >= (_MOST if is_large else 1):
        written = claim.text[match.words[0].start : match.words[-1].end]
        yield Objection(f'the passages do not mention "{written}"')


def _is_listed(claim: Statement, clause: int) -> bool:
    """Whether "and" or "but" joins it to another, unlike an aside such as "In poker,"."""
    before, own, after = (claim.clause_text(clause + step).rstrip() for step in (-1, 0, 1))
    if before.endswith(_CONJUNCTION) or own.endswith(_CONJUNCTION):
        return True
    return own.endswith(",") and len(after.split()) <= _LONGEST_ITEM and after.endswith(" and")


def _may_differ(claim: Statement, word: Word, rival: Word) -> bool:
    """General words and verbs are what a paraphrase exchanges most, so they are passed over."""
    is_loose = any(each.is_general or each.text.endswith(("ed", "ly")) for each in (word, rival))
    return not is_loose and rival.term not in claim.terms


def _beside(statement: Statement, value: Value) -> tuple[Word | None, Word | None]:
    """The words on either side of a value, within its clause."""
    clause = statement.clause_at(value.start)
    words = [word for word in statement.words if word.clause == clause]
    before = next((word for word in reversed(words) if word.end <= value.start), None)
    return before, next((word for word in words if word.start >= value.end), None)


def _prefixed(claimed: list[Word], stated: list[Word]) -> tuple[str, str] | None:
    """A pair such as "legal" and "illegal"."""
    for pair in product(*([word.text.lower() for word in side] for side in (claimed, stated))):
        root, longer = sorted(pair, key=len)
        if len(root) >= _SHORTEST_ROOT and longer.removesuffix(root) in _OPPOSITE_PREFIXES:
            return pair[0], pair[1]
    return None


def _is_denied(statement: Statement, phrase: str) -> bool:
    negations = (each for each in statement.negations if not each.is_implied)
    return any(word.text.lower() in phrase.split() for each in negations for word in each.scope)
