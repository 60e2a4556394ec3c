"""Reads a claim or a sentence of a page into clauses, words, names, values and negations."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Sequence, Set
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

from caesar_agent._text.folding import WORD, normalize
from caesar_agent._text.scripts import PAIRED_IN_INDEX
from caesar_agent._text.values import Value, values
from caesar_agent._text.words import negation_spans, stem
from caesar_agent.support.reading._vocabulary import BASE_FORMS, GENERAL, IGNORED, IMPLIED_NEGATION

LONGEST_READ = 2_000
"""In characters. A longer sentence of a page is read in overlapping pieces."""
_GENERAL_WEIGHT = 0.25
_UNSPACED_RUN = re.compile(f"[{PAIRED_IN_INDEX}]+")
_TOKEN = re.compile(rf"[{PAIRED_IN_INDEX}]+|{WORD}")
_ASCII_TOKEN = re.compile(r"[A-Za-z]+")
_DOTTED = re.compile(r"[A-Z]\.(?<!\w..)(?:[A-Z]\.)+")
_RUN_TOGETHER = re.compile(r"[A-Z](?<=[a-z]{3}.)(?=[a-z]{2})")
_NEGATING_PREFIX = re.compile(r"un(?!der|i[tfoqv])(?=\w{2,}(?:ed|able|ible)$|safe|known|likely)")
_CLAUSE_BORDER = re.compile(
    r"[;:()，；、。|\n]|,\s|\s-\s|[.!?]\s*(?=[A-Z][a-z ])"
    r"|\b(?:but|and|although|though|while|whereas|because|unless|if|so|which|who|when|where)\b"
)
_DENY_A_NOUN = ("no", "non", "without")
_COMMON_ENDING = re.compile(r"(?:s|ing|ly|ed|ion|ment|ity|ness|al|ive|ous|ance|ence)$")
_JOINS_NAME = re.compile(r"[\s.'&-]*|(?:'s)? (?:of|for|de|van|von)(?: the)? ")
_PEOPLE_OF = re.compile(r"(?<=\w{4})(?:ians?|ans?|ese|ish|ia|[aeisy])$")


@dataclass(frozen=True, slots=True)
class Word:
    """A word that states something. In a script without spaces, a pair of characters."""

    text: str
    term: str
    """What it is compared by."""
    start: int
    clause: int
    is_name: bool

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def is_general(self) -> bool:
        return not self.is_name and self.term in GENERAL

    @property
    def weight(self) -> float:
        return _GENERAL_WEIGHT if self.is_general else 1.0


Name = tuple[Word, ...]
"""A name with all of its words: "Bank of Tarn" is one."""


@dataclass(frozen=True, slots=True)
class Negation:
    text: str
    scope: tuple[Word, ...]
    """The words that it surely denies, nearest first. There is at least one."""
    reach: tuple[Word, ...]
    """The words that it may deny."""
    is_implied: bool = False
    """A word like "prevents" or "free". It can answer a negation, but needs no answer itself."""


class Statement:
    """A text, read once."""

    def __init__(self, text: str) -> None:
        self.text = _plain(text)
        self._borders = [found.end() for found in _CLAUSE_BORDER.finditer(self.text)]

    def clause_at(self, offset: int) -> int:
        return bisect_right(self._borders, offset)

    def clause_text(self, clause: int) -> str:
        """With the comma or conjunction that ends it. It is empty if there is no such clause."""
        edges = [0, *self._borders, len(self.text)]
        return self.text[edges[clause] : edges[clause + 1]] if 0 <= clause < len(edges) - 1 else ""

    @cached_property
    def values(self) -> list[Value]:
        return values(self.text)

    @cached_property
    def words(self) -> list[Word]:
        """The words outside its values."""
        text = self.text
        for value in self.values:
            if not value.is_doubtful:
                text = text[: value.start] + "0" * len(value.text) + text[value.end :]
        found = []
        for token in _TOKEN.finditer(text):
            word, start = token[0], token.start()
            clause = self.clause_at(start)
            if _UNSPACED_RUN.match(word):
                pairs = enumerate(_pairs(word), start)
                found += [Word(pair, pair, at, clause, False) for at, pair in pairs]
            elif root := term(word):
                found.append(Word(word, root, start, clause, self._is_name(word, start, root)))
        return found

    @cached_property
    def terms(self) -> frozenset[str]:
        return terms(self.text)

    @cached_property
    def names(self) -> list[Name]:
        found: list[list[Word]] = []
        for word in self.words:
            if not word.is_name:
                continue
            if found and _JOINS_NAME.fullmatch(self.text, found[-1][-1].end, word.start):
                found[-1].append(word)
            else:
                found.append([word])
        return list(map(tuple, found))

    @cached_property
    def name_forms(self) -> frozenset[str]:
        """Each word as `name_form` has it, and the initials of each name."""
        words = frozenset(map(name_form, _tokens(_parted(self.text))))
        whole = (name_form(word.text) for word in self.words)
        return words.union(whole, (initials(name) for name in self.names if len(name) > 1))

    @cached_property
    def clauses(self) -> list[list[Word]]:
        return [list(words) for _, words in groupby(self.words, lambda word: word.clause)]

    @cached_property
    def negations(self) -> list[Negation]:
        prefixed = [word for word in self.words if _NEGATING_PREFIX.match(word.text.lower())]
        found = [Negation(word.text, (word,), (word,)) for word in prefixed]
        spans = dict.fromkeys((each.span() for each in IMPLIED_NEGATION.finditer(self.text)), True)
        spans |= dict.fromkeys(negation_spans(self.text), False)
        for (start, end), is_implied in spans.items():
            written, reach = self.text[start:end], self._denied_by(start, end)
            if reach and not _NEGATING_PREFIX.match(written.lower()):
                scope = reach[:2] if written.lower() in _DENY_A_NOUN else reach
                found.append(Negation(written, scope, reach, is_implied))
        return found

    def has_all_of(self, name: Name) -> bool:
        """Whether it has each word of `name`, or its initials."""
        is_abbreviated = len(name) > 1 and initials(name) in self.name_forms
        return is_abbreviated or all(name_form(word.text) in self.name_forms for word in name)

    def written(self, name: Name) -> str:
        return self.text[name[0].start : name[-1].end]

    def _denied_by(self, start: int, end: int) -> tuple[Word, ...]:
        """The rest of the clause. If there is none, as in "Refunds: no", what came before."""
        clause = self.clause_at(start)
        around = [word for word in self.words if word.clause == clause]
        return tuple(
            [word for word in around if word.start >= end]
            or [word for word in reversed(around) if word.end <= start]
            or [word for word in self.words if word.clause == clause - 1]
        )

    def _is_name(self, word: str, start: int, root: str) -> bool:
        if word[1:] != word[1:].lower():
            return True
        if not word[0].isupper():
            return False
        before = self.text[max(0, start - 4) : start].rstrip(" \"'(*")
        if before and before[-1] not in ".!?:;\n":
            return True
        # Any word has a capital at the start of a sentence.
        is_followed = self.text[start + len(word) :][1:2].isupper()
        return root not in GENERAL and (is_followed or not _COMMON_ENDING.search(word))


@lru_cache(maxsize=64)
def read(text: str) -> Statement:
    """The statement for a text that is asked for again and again, such as a claim or a heading."""
    return Statement(text)


def coverage(words: Sequence[Word], known: Set[str]) -> float:
    """The weighted share of `words` whose terms are known."""
    total = sum(word.weight for word in words)
    return sum(word.weight for word in words if word.term in known) / total if total else 1.0


@lru_cache(maxsize=20_000)
def term(word: str) -> str:
    """The form in which a word is compared, or nothing if it states nothing."""
    lower = word.casefold()
    if lower in IGNORED and not (len(word) > 1 and word.isupper() and lower in ("us", "it", "who")):
        return ""
    if prefix := _NEGATING_PREFIX.match(lower):
        lower = lower[prefix.end() :]
    return stem(BASE_FORMS.get(lower) or _unaccented(lower))


def terms(text: str) -> frozenset[str]:
    """The terms of all words in `text`. This is the fast way to read a whole page."""
    return frozenset(term_sequence(text))


def term_sequence(text: str) -> list[str]:
    """The same, in order. Words that are run together count both apart and as one."""
    text = _parted(plain := _plain(text))
    tokens = _tokens(text if len(text) == len(plain) else f"{text} {plain}")
    if text.isascii():
        return list(filter(None, map(term, tokens)))
    found = (_pairs(token) if _UNSPACED_RUN.match(token) else [term(token)] for token in tokens)
    return [each for group in found for each in group if each]


@lru_cache(maxsize=20_000)
def name_form(word: str) -> str:
    """Stricter than `term`, which would take Martinez for Martin. "Italian" is still "Italy"."""
    return _PEOPLE_OF.sub("", _unaccented(word.casefold()))


def initials(name: Name) -> str:
    return name_form("".join(word.text[0] for word in name))


def _plain(text: str) -> str:
    return _DOTTED.sub(lambda found: found[0].replace(".", ""), normalize(text))


def _parted(text: str) -> str:
    return _RUN_TOGETHER.sub(lambda found: f" {found[0]}", text)


def _tokens(text: str) -> list[str]:
    return (_ASCII_TOKEN if text.isascii() else _TOKEN).findall(text)


def _pairs(run: str) -> list[str]:
    return [run[index : index + 2] for index in range(max(1, len(run) - 1))]


def _unaccented(word: str) -> str:
    if word.isascii():
        return word
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word))
