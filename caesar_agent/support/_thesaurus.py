"""The little English that is needed to tell a fair paraphrase from a reversed fact."""

import re
from typing import NamedTuple

from caesar_agent._text.folding import normalize, tokens, words
from caesar_agent._text.numbers import numbers, numerals
from caesar_agent._text.patterns import word_set
from caesar_agent._text.words import FUNCTION_WORDS, mentions, stem, topic_words

_ALIKE = (
    "cost price fee charge pay billed",
    "end expire stop finish cease",
    "start begin began launch open",
    "release ship publish issue",
    "hold store contain keep kept retain capacity",
    "limit maximum max cap most exceed",
    "minimum min least",
    "support run work compatible",
    "get receive obtain",
    "need require necessary mandatory",
    "allow permit let",
    "provide offer give include come",
    "found establish create form build built",
    "fix patch update",
    "delete remove erase drop purge",
    "increase rise rose grow grew",
    "decrease fall fell decline reduce",
    "buy bought acquire purchase",
    "year annual annually",
    "day daily",
    "die died death dead",
    "film movie",
    "big large",
    "located based headquartered situated",
)
_SENSE = {stem(word): stem(group.split()[0]) for group in _ALIKE for word in group.split()}
_FRAMING = topic_words(
    "according says said states stated page document documentation source currently through till"
)

_COMMON_OPENERS = frozenset(_SENSE) | topic_words(
    "users customers people clients members employees staff developers administrators version "
    "due thanks "
    "only just around approximately over under more less fewer many several after before during "
    "within without between yes note today data files access use default pricing plans services "
    "requests messages security time new old other another total overall according"
)

_OPPOSITES = [
    [re.compile(rf"\b(?:{side})\b") for side in sides]
    for sides in (
        ("before|prior to|earlier than", "after|later than"),
        (
            "at least|minimum|(?<!no )(?<!not )(?:more|greater|higher) than|over(?= [$€£]?\\d)",
            "at most|maximum|up to|(?<!no )(?<!not )(?:less|fewer|lower) than|under(?= [$€£]?\\d)",
        ),
        ("until|ends?|ended|expires?", "(?:starts?|started|starting|begins?|began) (?:in|on|from)"),
        ("increase[sd]?|rose|rises?|grew|raised", "decrease[sd]?|fell|falls?|reduced|lowered"),
        ("enable[sd]?|on by default", "disable[sd]?|off by default"),
        ("allow(?:s|ed)?|permit(?:s|ted)?", "forbid(?:s|den)?|prohibit(?:s|ed)?|banned"),
        ("required|mandatory", "optional"),
        ("accept(?:s|ed)?|approve[sd]?", "reject(?:s|ed)?|denied"),
        ("include[sd]?|including", "exclude[sd]?|excluding"),
        ("add(?:s|ed)?", "remove[sd]?"),
        ("won|wins?", "lost|loses?"),
        ("positive|favou?rable", "negative|unfavou?rable", "mixed"),
        ("first", "last"),
        ("largest|biggest|highest", "smallest|lowest"),
        ("faster", "slower"),
        ("public", "private"),
        ("true", "false"),
        ("north(?:ern)?", "south(?:ern)?"),
        ("east(?:ern)?", "west(?:ern)?"),
        (
            "hourly|(?:per|an|each|every) hour",
            "daily|nightly|(?:per|a|each|every) (?:day|night)",
            "weekly|(?:per|a|each|every) week",
            "monthly|(?:per|a|each|every) month",
            "yearly|annual(?:ly)?|(?:per|a|each|every) year",
        ),
    )
]
_UNITS = (
    "ms millisecond, s sec second, min minute, h hr hour, day, week, month, yr year, bit, byte, "
    "kb kib kilobyte, mb mib megabyte, gb gib gigabyte, tb tib terabyte, mg milligram, g gram, "
    "kg kilogram, lb pound £ gbp, mm, cm, meter metre, km kilometer kilometre, mile, ft foot feet, "
    "ml, l liter litre, % percent, $ usd dollar, € eur euro, ¥ jpy yen, am, pm"
)
_UNIT = {name: unit for unit in _UNITS.split(", ") for name in unit.split()}
_CURRENCY_SIGNS = word_set("$ € £ ¥")


class Quantity(NamedTuple):
    """A number in one spelling, with the lower-case tokens on either side of it."""

    value: str
    before: str
    after: str


def quantities(text: str) -> list[Quantity]:
    def parts(piece: str) -> list[str]:
        return [token.casefold() for token in tokens(piece) if token != "-"] or [""]

    return [
        Quantity(n.digits, parts(text[: n.start][-40:])[-1], parts(text[n.end :][:40])[0])
        for n in numerals(text)
    ]


def senses(text: str) -> frozenset[str]:
    """The topic words of `text`, with common synonyms and a number's spellings made one."""
    found = {
        _SENSE.get(root := stem(word), root)
        for word in words(text)
        if word not in FUNCTION_WORDS and not word[0].isdigit()
    }
    return frozenset(found - _FRAMING | numbers(text) | _implied(text))


def opposed(one: str, other: str) -> tuple[str, str] | None:
    """A word of each text, where they say opposite things and neither says both."""
    one, other = (normalize(text).casefold() for text in (one, other))
    for sides in _OPPOSITES:
        ours = {side: found[0] for side in sides if (found := side.search(one))}
        theirs = {side: found[0] for side in sides if ours and (found := side.search(other))}
        if theirs and not ours.keys() & theirs.keys():
            return next(iter(ours.values())), next(iter(theirs.values()))
    return None


def opening_name(text: str, common: frozenset[str]) -> dict[str, str]:
    """The first word, if nothing shows that only its place gave it a capital."""
    word = next((token for token in tokens(text) if token[0].isalnum()), "")
    lower = word.casefold()
    is_common = lower in FUNCTION_WORDS or stem(lower) in common or stem(lower) in _COMMON_OPENERS
    if not word[:1].isupper() or is_common or numbers(word) or lower.endswith(("ly", "ing")):
        return {}
    return dict.fromkeys(mentions(word), word)


def unit_of(quantity: Quantity) -> str | None:
    """The unit or currency of a number, if it is a well-known one."""
    if quantity.before in _CURRENCY_SIGNS:
        return _UNIT[quantity.before]
    return _UNIT.get(quantity.after) or _UNIT.get(quantity.after.removesuffix("s"))


def _implied(text: str) -> set[str]:
    text = text.casefold()
    cues = {"until ": "end", "up to ": "limit", "$": "cost", "€": "cost", "£": "cost"}
    return {sense for cue, sense in cues.items() if cue in text}
