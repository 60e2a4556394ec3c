"""Arranges finished blocks of Markdown as list items, quotations and cards."""

import re
from itertools import accumulate

from caesar_agent.engine.extract.html._boilerplate import STATUS_WORD
from caesar_agent.engine.search._passages import words_of

_HEADING = re.compile(r"#{1,6} ")
_LINE_START = re.compile(r"\n(?=.)")
_LIST_ITEM = re.compile(r"(-|1\.) ")
_NOT_A_PARAGRAPH = re.compile(r"#{1,6} |[-|>] |>$|\d+\. |```")
_IMAGE = re.compile(r"\[?!\[[^\n]*\)$")
_LINK = re.compile(r"[#* ]*\[[^\n]*\]\([^()\s]*\)\**")
_SENTENCE_END = re.compile(r"[.!。！][\"'”’)*]*$")
_PRICE = re.compile(
    r"(?:[A-Z]{0,2}[$€£¥₹] ?\d[\d.,]*|\d[\d.,]* ?[$€£¥₹])(?: ?(?:/|per |a ).{1,20})?"
)
_VALUE = re.compile(r"\W{0,3}\d[\d\W]*\w{0,3}\W?|[✓✗]")
# What a site says of its page or its offer, besides the words that make a menu's text a notice.
_ANNOUNCEMENT = re.compile(
    r"\b(archived|cancell?ed|closed|discontinued|draft|expired|postponed|recalled|repealed"
    r"|revoked|sold out|out of stock|suspended|unavailable|unmaintained|end of life"
    r"|(old|older|newer|previous) (version|release))\b|^\W*(update|note|notice|warning)\W*:",
    re.I,
)
_HIDDEN_LABEL = "## Not shown on the page"
_LONGEST_LABEL = 60
_LONGEST_CARD = 1200
_LONGEST_BANNER = 400
_LINES_ABOVE_A_TITLE = 3


def level(block: str) -> int:
    """The level of a heading, and 0 for any other block."""
    marker = _HEADING.match(block)
    return marker.end() - 1 if marker else 0


def bold(heading: str) -> str:
    return f"**{heading.lstrip('# ').replace('**', '')}**"


def quoted(blocks: list[str]) -> str:
    return "\n".join(f"> {line}" if line else ">" for line in "\n\n".join(blocks).split("\n"))


def item(marker: str, blocks: list[str]) -> str:
    parts = blocks[:1]
    for block in blocks[1:]:
        tight = _LIST_ITEM.match(block) and "\n\n" not in block and len(blocks) == 2
        parts += ["\n" if tight else "\n\n", block]
    return marker + _LINE_START.sub("\n" + " " * len(marker), "".join(parts))


def boxed(blocks: list[str]) -> list[str]:
    """The blocks as one quotation, whose headings do not reach the text that follows it."""
    if all(block.startswith(">") for block in blocks):
        return blocks
    return [quoted([bold(block) if level(block) else block for block in blocks])]


def hidden(blocks: list[str], shown: list[str]) -> list[str]:
    """Hidden blocks under their label, but for copies of shown ones, as for a narrow screen."""
    seen = set(shown)
    new = [bold(each) if level(each) else each for each in blocks if each not in seen]
    return [_HIDDEN_LABEL, *new] if new else []


def labelled(label: str, blocks: list[str]) -> list[str]:
    """The blocks under their label: in a list item, or under a heading if they have headings."""
    if not label or not blocks:
        return [label] if label else blocks
    if top := min(filter(None, map(level, blocks)), default=level(label)):
        top = level(label) or top
        lowered = ["#" * (top <= level(block) < 6) + block for block in blocks]
        needs_room = any(level(block) == top for block in blocks)
        return [f"{'#' * top} {label.lstrip('# ')}", *(lowered if needs_room else blocks)]
    return [item("- ", [label, *blocks])]


def card(blocks: list[str], badges: set[str]) -> list[str]:
    """Put what a box holds under its name. Blocks that do not read as a card stay as they are."""
    if len(blocks) < 2:
        return blocks
    blocks = [_plain(block) if level(block) and _is_price(block) else block for block in blocks]
    if titles := [position for position, block in enumerate(blocks) if level(block)]:
        return _title_first(blocks, titles)
    # A table under its caption reads the same at any size, so that one more row changes no other.
    is_captioned_table = blocks[0].startswith("**") and blocks[1].startswith("| ")
    if is_captioned_table or not _fits(blocks, _LONGEST_CARD):
        return blocks
    ornaments = [block for block in blocks if block in badges or _IMAGE.match(block)]
    name, *rest = [block for block in blocks if block not in ornaments] or blocks[:1]
    if name in ornaments or not _is_label(name):
        return blocks
    # "37" above "berths free" is one statement.
    if rest and _is_label(rest[0]) and _VALUE.fullmatch(words_of(name)):
        name = f"{name} {rest.pop(0)}"
    return [item("- ", [name, *ornaments, *rest])]


def split_notices(blocks: list[str], *, above_article: bool) -> tuple[list[str], list[str]]:
    """Of a piece of furniture, the blocks that must stay where they are, and the others.

    Above the article any short message stays, since notices have more wordings than a list holds.
    """
    is_short = _fits(blocks, _LONGEST_BANNER)
    stays = [
        _is_notice(block) or (above_article and is_short and _is_message(block)) for block in blocks
    ]
    if is_short and any(stays) and not above_article:
        return blocks, []
    for position, block in enumerate(
        blocks[:-1]
    ):  # A notice keeps its title, and a title its text.
        if level(block) and (stays[position] or stays[position + 1]):
            stays[position] = stays[position + 1] = True
    pairs = list(zip(blocks, stays, strict=True))
    return [block for block, kept in pairs if kept], [block for block, kept in pairs if not kept]


def _title_first(blocks: list[str], titles: list[int]) -> list[str]:
    """A price above its card's heading would stand under the heading of the card before."""
    above = blocks[: titles[0]]
    if len(above) > _LINES_ABOVE_A_TITLE or not all(_is_label(b) or _IMAGE.match(b) for b in above):
        return blocks
    return [blocks[titles[0]], *above, *blocks[titles[0] + 1 :]]


def _fits(blocks: list[str], limit: int) -> bool:
    """Whether the blocks have at most `limit` characters, marks and addresses aside."""
    return all(size <= limit for size in accumulate(len(words_of(block)) for block in blocks))


def _is_price(heading: str) -> bool:
    """A price is set as a heading to be large. It must not end the section of its plan's name."""
    return _PRICE.fullmatch(words_of(heading)) is not None


def _plain(heading: str) -> str:
    return heading.lstrip("#").lstrip()


def _is_label(block: str) -> bool:
    if "\n" in block or _NOT_A_PARAGRAPH.match(block):
        return False
    text = words_of(block)
    longest = 3 * _LONGEST_LABEL if text.endswith("?") else _LONGEST_LABEL
    return len(text) <= longest and not _SENTENCE_END.search(text)


def _is_notice(block: str) -> bool:
    if block.startswith(">"):
        return True
    text = words_of(block)
    if len(text) > _LONGEST_BANNER or block.startswith("- "):
        return False
    return bool(STATUS_WORD.search(text) or (_ANNOUNCEMENT.search(text) and not _is_link(block)))


def _is_message(block: str) -> bool:
    text = words_of(block)
    return not _is_link(block) and (len(text.split()) > 5 or bool(_SENTENCE_END.search(text)))


def _is_link(block: str) -> bool:
    return block.count("](") == 1 and _LINK.fullmatch(block) is not None
