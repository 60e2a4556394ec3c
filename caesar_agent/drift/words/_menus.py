"""Tells a site's navigation from content, in text that a chunk has and its page lacks.

The page's Markdown leaves menus out, and other extractors keep them. Only the look of such text
says whether it is a menu, or content that was removed.
"""

import re
from enum import Enum, auto
from typing import NamedTuple

from caesar_agent._text.folding import words
from caesar_agent._text.patterns import any_of, word_set
from caesar_agent.drift.document._blocks import Kind, Unit
from caesar_agent.drift.words._letters import LINK_END, LINK_START


class Look(Enum):
    NAVIGATION = auto()
    """A link, or words such as "Home" and "All rights reserved"."""
    LABEL = auto()
    """A few words that could be an entry of a menu or of a list, such as "Windows"."""
    STATEMENT = auto()
    """A phrase or a value, such as "Limit: 500"."""
    SENTENCE = auto()


class Line(NamedTuple):
    text: str
    look: Look


_NAVIGATION_WORDS = word_set(
    "home menu navigation nav skip to main content toggle search next prev previous up back top "
    "index contents edit this page copy share print about us contact blog news docs documentation "
    "help support faq pricing products product features solutions services resources company "
    "careers jobs team community download downloads login log sign in out register subscribe "
    "account cart shop privacy policy terms legal imprint sitemap rss more close on of"
)
_SITE_NOTICE = any_of(
    r"copyright|all rights reserved|(?:we|site|website) uses? cookies|(?:accept|reject) all"
    r"|(?:accept|use of) cookies|enable javascript",
    "©",
)
_LINK = re.compile(
    rf"({LINK_START}[^{LINK_START}{LINK_END}]*{LINK_END}?|\A[^{LINK_START}{LINK_END}\n]*{LINK_END})"
)
_NUMBER = r"(?:\d{1,3}|[A-Za-z]|[IVXL]+)(?:\.\d{1,3})*"
_PART = r"(?:Chapter|Section|Part|Appendix) "
_NUMBERING = re.compile(rf"^\W*(?:{_PART})?{_NUMBER}[.)](?:\s|$)")
# Where one element ends and the next begins. Without a space between them, they read "HomeAbout".
_BORDER = re.compile(
    r"\s*[\n|·•»›]\s*|\s{2,}|(?<=[a-z]{2}[.!?])(?=[A-Z])|(?<=[^\s(_])(?<![\s_(][A-Z])(?=[A-Z][a-z])"
    rf"|(?<=[a-z])(?=\d{{1,3}}\. [A-Z])"
    rf"|(?<![\d.])(?={_PART}{_NUMBER}\. \w|(?:\d{{1,3}}|[A-Z])(?:\.\d{{1,3}})+\. \w)"
)
_FULL_STOP = re.compile(r"""(?:[^\W\d]{2}|[\d%)"'*_`])\.["')*_]*(?:\s|$)|[。।]""")


def lines_of(text: str) -> list[Line]:
    """The text's lines and links, without list markers and whatever else has no words."""
    lines = []
    for number, part in enumerate(_LINK.split(text)):
        if number % 2:
            if words(part):
                lines.append(Line(part.strip(LINK_START + LINK_END), Look.NAVIGATION))
            continue
        for line in _BORDER.split(part):
            if words(bare := _NUMBERING.sub("", line)):
                lines.append(Line(line.strip(), _look(bare, is_numbered=bare != line)))
    return lines


def is_content(unit: Unit) -> bool:
    """Whether any extractor would have kept this part of a page."""
    looks = {line.look for line in lines_of(unit.text)}
    return unit.block.kind is Kind.ROW or not looks.isdisjoint((Look.SENTENCE, Look.STATEMENT))


def _look(line: str, *, is_numbered: bool) -> Look:
    if _SITE_NOTICE.search(line.casefold()):
        return Look.NAVIGATION
    spelled = re.findall(r"[^\W\d]\w*", line)
    in_lower_case = sum(word.islower() for word in spelled)
    exclaims = in_lower_case and not is_numbered and line.rstrip().endswith(("?", "!"))
    if exclaims or _FULL_STOP.search(line):
        return Look.SENTENCE
    if not is_numbered and re.search(r"\b\d|: *\w", line):
        return Look.STATEMENT
    if 2 * sum(word.casefold() in _NAVIGATION_WORDS for word in spelled) > len(spelled):
        return Look.NAVIGATION
    is_phrase = len(spelled) > 2 and 2 * in_lower_case > len(spelled)
    return Look.STATEMENT if is_phrase and not is_numbered else Look.LABEL
