"""Reads the parts of a sentence that no rewording may alter: numbers, names and negation."""

import re
import unicodedata

from caesar_agent.drift._folding import MINUS, normalize, tokens, words
from caesar_agent.drift._sentences import sentences
from caesar_agent.drift._vocabulary import any_of


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_NUMBER_WORDS = (
    {word: value for value, word in enumerate(_SMALL.split())}
    | {word: 10 * value for value, word in enumerate(_TENS.split(), 2)}
    | {word: value for value, word in enumerate(_ORDINALS.split(), 1)}
)
_SCALES = {"hundred": 2, "thousand": 3, "k": 3, "million": 6, "billion": 9, "bn": 9, "trillion": 12}
_GROUPED = re.compile(r"\d{1,3}(?:,\d{2,3})*,\d{3}(?:\.\d+)?")
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NAMES = {month[:size]: month for month in _MONTHS.split() for size in (3, 4, 9)}

FUNCTION_WORDS = _set(
    "a an the this that these those it its they their them he his him she her we our us you your "
    "i my there here who whom whose which what when where why how and or but so yet if then than "
    "as of in on at by for from to with into onto about per via is are was were be been being am "
    "has have had do does did will would shall should can could may might must also now s t "
    "not no nor never each every any all some both such however according says said since until"
)
_NEGATION = any_of(
    spaced=(
        r"not(?! only| just)|no(?!\. ?\d)|never|none|neither|nobody|nothing|nowhere|cannot|without"
        r"|\w+n't|un(?:supported|available|able)|lacks?|nicht|kein\w*|nie|pas|jamais|aucune?|nunca"
        r"|não|non(?!-)|niet|geen|не|нет"
    ),
    unspaced="[不没沒未无無]|ません|ない|않|없",
)
_SUFFIX = re.compile(r"(?<=\w{3})(?:ations?|ments?|ions?|ings?|ies|ied|ers?|ed|es|ly|(?<!s)s|e|y)$")
_STEM_LENGTH = 6


def numbers(text: str) -> set[str]:
    """The numbers in `text`, each in one spelling: "50,000" and "fifty thousand" are "50000"."""
    return set(number_list(text))


def number_list(text: str) -> list[str]:
    """The numbers in `text`, in order."""
    found: list[str] = []
    previous = ""
    for token in tokens(text):
        word = token.casefold()
        after_number = previous[:1].isdigit() or previous in _NUMBER_WORDS or previous in _SCALES
        if token[0].isdecimal():
            digits = _digits(token)
            if previous == "^" and found:
                found[-1] += f"^{digits}"
            else:
                found.append(f"-{digits}" if previous == MINUS else digits)
        elif word in _SCALES and after_number and found:
            found[-1] = _scaled(found[-1], _SCALES[word])
        elif word in _NUMBER_WORDS and not (word == "second" and previous in ("per", "a", "/")):
            if previous in _TENS.split() and _NUMBER_WORDS[word] < 10:
                found.pop()
                found.append(str(_NUMBER_WORDS[previous] + _NUMBER_WORDS[word]))
            else:
                found.append(str(_NUMBER_WORDS[word]))
        if token != "-" or previous not in _NUMBER_WORDS:
            previous = word
    return found


def _digits(token: str) -> str:
    token = "".join(str(unicodedata.decimal(character, character)) for character in token)
    if _GROUPED.fullmatch(token):
        token = token.replace(",", "")
    return (token.lstrip("0") or "0") if token.isdigit() else token.removesuffix(".00")


def _scaled(number: str, zeros: int) -> str:
    whole, _, fraction = number.partition(".")
    fraction = fraction.ljust(zeros, "0")
    return f"{whole}{fraction[:zeros]}.{fraction[zeros:]}".rstrip(".").lstrip("0")


def names(text: str) -> set[str]:
    """The capitalised words, in lower case. One that opens a sentence needs a second sign."""
    found = set()
    for sentence in sentences(text):
        parts = [token for token in tokens(sentence) if token[0].isalnum()]
        for index, word in enumerate(parts):
            if word.islower() or word == word.lower():
                continue
            name = word.casefold()
            is_common = name in FUNCTION_WORDS and name != "may" and not word[1:].isupper()
            if not is_common and (index or word[1:] != word[1:].lower()):
                found.add(_MONTH_NAMES.get(name, name))
    return found


def mentions(text: str) -> set[str]:
    """Every word of `text` in the form that `names` gives."""
    return {_MONTH_NAMES.get(word, word) for word in words(text)}


def negations(text: str) -> int:
    """How many words of negation `text` has."""
    return len(_NEGATION.findall(normalize(text).casefold()))


def stem(word: str) -> str:
    """A rough root of a lower-case word, enough to pair "supported" with "supports"."""
    return _SUFFIX.sub("", word)[:_STEM_LENGTH] if word[0].isalpha() else word


def topic_words(text: str) -> set[str]:
    """The roots of the words that say what `text` is about."""
    return {stem(word) for word in words(text) if word not in FUNCTION_WORDS}
