"""Reduces text to tokens in which spacing and typography no longer show.

Stored citations count matches of their quote by these tokens, so what is folded here may only
change together with a migration of the store.
"""

import re
import unicodedata

from caesar_agent._text.scripts import UNSPACED

# Accents and vowel signs, which `\w` leaves out: Latin, Hebrew, Arabic and the Indic scripts.
_COMBINING = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0971-\u0dff"
_LETTER = rf"[^\W\d_{UNSPACED}]"
WORD = rf"{_LETTER}+(?:[{_COMBINING}]+{_LETTER}*)*"
NUMBER = r"\d+(?:[.,]\d+)*"
MINUS = "\u2212"

_TOKEN = re.compile(rf"{WORD}|{NUMBER}|[^\s`]")
_NOT_A_LETTER = re.compile(r"([^A-Za-z ](?:(?<=[0-9])[0-9]*(?:[.,][0-9]+)*)?)")
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\ufe0e\ufe0f\ufffe", "")
    | dict.fromkeys("\u202a\u202b\u202c\u2066\u2067\u2068\u2069", "")
    | dict.fromkeys("‘’‚‛ʼ′´‹›", "'")
    | dict.fromkeys("“”„‟″«»「」『』", '"')
    | dict.fromkeys("‐‑‒–—―−﹘﹣", "-")
    | {"⁄": "/"}
    # NFKC would run these into the digit before them.
    | {fraction: " " + unicodedata.normalize("NFKC", fraction).replace("⁄", "/")
       for fraction in "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"}
)  # fmt: skip
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹ⁿ]+")
_LOWERED = re.compile(r"(?<=\d)[₀-₉]+")
_TYPED_DASH = re.compile(r"(?<=\w)---?(?=\w)|(?<= )---?(?= )")
_SIGN = re.compile(r"-(?<![\w)%-]-)(?=[$€£¥.]?\d)")
_QUOTE = re.compile(r"'(?<!\d')")  # After a digit, ' and " are units.
_REFERENCE = re.compile(r"(?<=[\w)\"][.,;。])(?:\^?\[\d{1,3}\])+")


def normalize(text: str) -> str:
    """Give each character its plainest form, and keep 10² apart from 102."""
    if text.isascii():
        return text
    text = _LOWERED.sub(r"_\g<0>", _RAISED.sub(r"^\g<0>", text))
    text = _NOT_ASCII.sub(lambda run: run[0].translate(_TYPOGRAPHY), text)
    return unicodedata.normalize("NFKC", text).replace(MINUS, "-")


def tokens(text: str) -> list[str]:
    """Split into words, whole numbers and signs. A script without spaces gives single letters."""
    text = normalize(text)
    if "--" in text:
        text = _TYPED_DASH.sub("-", text)
    if "[" in text:
        text = _REFERENCE.sub(" ", text)
    if "'" in text:
        text = _QUOTE.sub('"', text)
    if "-" in text:
        text = _SIGN.sub(MINUS, text)
    if text.isascii():  # The same tokens, several times faster.
        return " ".join(_NOT_A_LETTER.split(text)).replace("`", " ").split()
    return _TOKEN.findall(text)


def fold(text: str) -> str:
    """The form in which texts are compared: each token, followed by a space."""
    return " ".join([*tokens(text), ""])


def words(text: str) -> list[str]:
    """The words and numbers alone, in lower case."""
    return [token.casefold() for token in tokens(text) if token[0].isalnum()]
