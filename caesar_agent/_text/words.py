"""Reads what a sentence is about: its topic words, its names, and whether it is negated."""

import re

from caesar_agent._text.folding import normalize, tokens, words
from caesar_agent._text.patterns import any_of, word_set
from caesar_agent._text.sentences import sentences

_MONTHS = "january february march april may june july august september october november december"
MONTHS = {month[:size]: month for month in _MONTHS.split() for size in (3, 4, 9)}
_ISO_MONTH = re.compile(r"\b\d{4}-(0[1-9]|1[0-2])\b")

FUNCTION_WORDS = word_set(
    "a an the this that these those it its they their them he his him she her we our us you your "
    "i my there here who whom whose which what when where why how and or but so yet if then than "
    "as of in on at by for from to with into onto about per via is are was were be been being am "
    "has have had do does did will would shall should can could may might must also now s t "
    "not no nor never each every any all some both such however since until till up out cannot isn "
    "aren wasn weren don doesn didn won"
)
_NEGATION = any_of(
    r"not(?! only| just| (?:be )?(?:more|less|later|earlier|exceed)\b)"
    r"|no(?!\. ?\d| (?:more|less|fewer|later|earlier) than)|never|none|neither|nobody|nothing"
    r"|nowhere|cannot(?! exceed)|without|\w+n't(?! exceed)|lacks?|fail(?:s|ed)? to"
    r"|un(?:supported|available|able|encrypted)"
    r"|nicht|kein\w*|nie|pas|jamais|aucune?|nunca|não|non(?![- ]?\w+ly|-)|niet|geen|не|нет",
    "[不没沒未无無]|ません|ない|않|없",
)
_SUFFIX = re.compile(r"(?<=\w{3})(?:ations?|ments?|ions?|ings?|ie[sd]|ers?|e[ds]|ly|(?<!s)s|[ey])$")
_DOUBLED = re.compile(r"(?<=([^\Ws]))\1$")
_LOWER_CASE_WORD = re.compile(r"\b[a-z]{3,}\b")
_STEM_LENGTH = 6


def names(text: str) -> dict[str, str]:
    """The capitalised words, by their form in `mentions`.

    A word that opens a sentence counts only if it has a second capital.
    """
    found = {}
    for sentence in sentences(text):
        parts = [token for token in tokens(sentence) if token[0].isalnum()]
        for index, word in enumerate(parts):
            name = word.casefold()
            has_inner_capital = word[1:] != word[1:].lower()
            is_capitalised = index and word[0].isupper()
            is_common = name in FUNCTION_WORDS and name != "may"
            if has_inner_capital or (is_capitalised and not is_common):
                found[_name_form(name)] = word
    return found


def mentions(text: str) -> set[str]:
    """Every word of `text`, in a form that ignores case, plurals and a month's spelling."""
    months = {_MONTHS.split()[int(month) - 1] for month in _ISO_MONTH.findall(text)}
    return {_name_form(word) for word in words(text)} | months


def negations(text: str) -> int:
    """How many words of negation `text` has."""
    return len(_NEGATION.findall(normalize(text).casefold()))


def negation_spans(text: str) -> list[tuple[int, int]]:
    """Where the words of negation stand in `text`, which must be normalised."""
    lower = text.lower()
    return [
        found.span() for found in _NEGATION.finditer(lower if len(lower) == len(text) else text)
    ]


def stem(word: str) -> str:
    """A rough root of a lower-case word, enough to pair "supported" with "supports"."""
    if not word[:1].isalpha():
        return word
    return _DOUBLED.sub("", _SUFFIX.sub("", word))[:_STEM_LENGTH]


def topic_words(text: str) -> frozenset[str]:
    """The roots of the words that say what `text` is about."""
    return frozenset(stem(word) for word in words(text) if word not in FUNCTION_WORDS)


def lower_case_roots(text: str) -> frozenset[str]:
    """The roots of the words that `text` writes in lower case, and so are no names."""
    return frozenset(map(stem, set(_LOWER_CASE_WORD.findall(text))))


def _name_form(word: str) -> str:
    return MONTHS.get(word) or (word.removesuffix("s") if len(word) > 3 else word)
