"""What a text says, reduced to its values, topic words, names and stance; and its clauses."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from caesar_agent._text.folding import tokens
from caesar_agent._text.patterns import word_set
from caesar_agent._text.units import unit_named
from caesar_agent._text.values import Value, values
from caesar_agent._text.words import FUNCTION_WORDS, negations, stem
from caesar_agent.answers.repeats import _cues

_FILLERS = word_set(
    "yes sure ok okay please thanks just only still again already very really quite right "
    "me am d ll m re ve get gets got one much many more most less other own same well too like "
    "said say says told tell earlier page source thing way go goes come comes"
)
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"
_DAY_NAMES = {day[:size].title(): day for day in _WEEKDAYS.split() for size in (3, 4, 5, 9)}
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_IDENTIFIER = re.compile(
    r"(?<![\w.+-])[\w.+-]{1,64}@[a-z][\w-]*(?:\.[\w-]+)+"  # jo@example.com
    r"|(?<=://)[\w.-]+|(?<=\s)--[a-z][\w-]+"  # A URL's host, and --dry-run
    r"|\b[A-Za-z][^\W_]*+(?:_[^\W_]++)+|\b[a-z]{2,}+[A-Z][a-z]\w*"  # page_size, and pageSize
)
_PERIOD = r"(minute|hour|day|week|month|year)"
_ONE_PERIOD = re.compile(
    rf"\b(?:once (?:an?|per|every)|every|(half) an?) {_PERIOD}\b"
    rf"|\ban? {_PERIOD}(?:['’]s| (and a half)|(?= ago\b))|\b(hour|dai|week|month|year)ly(?! \w)",
    re.IGNORECASE,
)
_CLAUSE_END = re.compile(
    r"[,;] |[，；]| [—–-] |—|(?= \()|(?<=[^(]\)) |(?<=\w): (?=[a-z]+ [a-z]+ )"
    r"| (?=(?:and|but|so|while|whereas|although|though|because|since|which|plus)\b)"
)


@dataclass(frozen=True, eq=False)
class Terms:
    """The terms of one text. No word of a value, such as its unit, is among the `words`."""

    text: str
    values: tuple[Value, ...]
    words: frozenset[str]
    """The stems of the words that say what it is about, and its identifiers."""
    names: frozenset[str]
    """Those of the `words` that are identifiers or weekdays, or have a capital in mid-sentence."""
    capitalised: frozenset[str]
    """The `names`, and the first word, which may be one."""
    is_negated: bool
    has_burden: bool

    @property
    def is_favourable(self) -> bool:
        """True of "it is allowed" and "there is no fee"; false of "it is banned" and "you pay"."""
        return self.is_negated == self.has_burden


@lru_cache(maxsize=8_192)
def terms(text: str) -> Terms:
    text = _with_periods_counted(text)
    found = tuple(each for each in values(text) if not each.is_doubtful)
    names = {each.casefold().rstrip(".") for each in _IDENTIFIER.findall(f" {text}")}
    words = set(names)
    first: set[str] = set()
    for index, word in enumerate(tokens(_CAMEL_CASE.sub(" ", _without(text, found)))):
        if not word[0].isalpha():
            continue
        day = _DAY_NAMES.get(word) or _DAY_NAMES.get(word.removesuffix("s"))
        lower, has_capital = day or word.casefold(), word != word.lower()
        is_name = bool(day) or (has_capital and (index > 0 or word[1:] != word[1:].lower()))
        is_common = lower in FUNCTION_WORDS or lower in _FILLERS or unit_named(lower)
        # "Terminal A" and "Plan M" name something, though "a" and "m" alone do not.
        if not is_common or (is_name and len(word) == 1 and word != "I"):
            root = stem(lower)
            words.add(root)
            if has_capital:
                (names if is_name else first).add(root)
    stance = _cues.REASSURANCE.sub("", text)
    return Terms(
        text=text,
        values=found,
        words=frozenset(words),
        names=frozenset(names),
        capitalised=frozenset(names | first),
        is_negated=(negations(stance) + len(_cues.DENIAL.findall(stance))) % 2 == 1,
        has_burden=bool(_cues.BURDEN.search(stance)),
    )


@lru_cache(maxsize=1_024)
def clauses(sentence: Terms) -> tuple[Terms, ...]:
    """The clauses of a sentence. No value is cut, as "May 3, 2027" would be at its comma."""
    text = sentence.text
    cuts = [
        found.end()
        for found in _CLAUSE_END.finditer(text)
        if not any(each.start <= found.start() < each.end for each in sentence.values)
    ]
    parts = (text[start:end].strip() for start, end in pairwise([0, *cuts, len(text)]))
    return tuple(terms(part) for part in parts if part) or (sentence,)


def _with_periods_counted(text: str) -> str:
    """Write "once an hour" as "1 hour", which is a value. "$5 every month" is a rate, and stays."""

    def counted(found: re.Match[str]) -> str:
        if re.search(r"\d\S* (?:\S+ )?$", text[max(0, found.start() - 30) : found.start()]):
            return found[0]
        period = (found[2] or found[3] or found[5]).lower().replace("dai", "day")
        return f"{0.5 if found[1] else 1.5 if found[4] else 1} {period}"

    return _ONE_PERIOD.sub(counted, text)


def _without(text: str, found: Iterable[Value]) -> str:
    pieces, position = [], 0
    for value in found:
        pieces.append(text[position : value.start])
        position = value.end
    return " 0 ".join([*pieces, text[position:]])
