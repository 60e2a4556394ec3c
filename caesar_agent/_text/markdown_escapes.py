"""Keeps a page's text and address from being read as Markdown."""

import re
from urllib.parse import quote as percent_encode

_MARKDOWN = re.compile(r"[\\`*\[\]<~$]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|^[#>+-]")
_LIST_NUMBER = re.compile(r"^(\d+)([.)] )")


def escape_text(line: str) -> str:
    return _LIST_NUMBER.sub(r"\1\\\2", _MARKDOWN.sub(r"\\\g<0>", line))


def escape_url(url: str) -> str:
    """The URL with nothing that would end it in Markdown, HTML or BibTeX."""
    return percent_encode(url, safe="%/:?#@!&*+,;=[]", errors="replace")
