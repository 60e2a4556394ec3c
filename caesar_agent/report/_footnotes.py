"""A footnote as a document has it, and whether it still says what its citation says."""

import re
import unicodedata
from dataclasses import dataclass
from urllib.parse import unquote

from caesar_agent.tracker import Citation

_LINK = re.compile(r"(?<!\\)\[(?:\\.|[^\[\]\\])*\]\(\s*<?(?P<address>[^\s#>)]*)", re.DOTALL)
# What editors and formatters change without changing what a footnote says.
_LAYOUT = re.compile(r"[\s\\\u00ad\u200b\u2060\ufeff]")
_DASHES = re.compile("[-‐‑–—−]+")
_TYPOGRAPHY = str.maketrans({"‘": "'", "’": "'", "“": '"', "”": '"', "…": "..."})


@dataclass(frozen=True)
class Footnote:
    """A place where a document refers to a citation."""

    id: str
    location: str
    """`file:line`, or in a notebook `file:cell 3, line 2`."""
    text: str = ""
    """The Markdown that follows the label."""
    damage: str | None = None
    """What is wrong with the footnote, whatever the store holds."""

    def objection(self, citation: Citation) -> str | None:
        """Why a verdict on `citation` would not be a verdict on this footnote.

        The claim, the quote and the page must be the citation's. The link's text and whatever
        follows the link are the author's to change.
        """
        cause = self.damage or _difference(self.text, citation.footnote().partition(": ")[2])
        return cause and f"{cause}; it should read: {citation.footnote()}"


def _difference(written: str, expected: str) -> str | None:
    (statement, page), (cited_statement, cited_page) = _parts(written), _parts(expected)
    if cited_page and not page:
        return "the footnote has lost its link"
    if statement != cited_statement:
        return "the footnote was edited, or the citation renewed: the claim or the quote differs"
    if page != cited_page:
        return "the footnote links to another page than the cited one"
    return None


def _parts(text: str) -> tuple[str, str | None]:
    """What a footnote states, and the page that it links to."""
    if link := _LINK.search(text):
        return _essence(text[: link.start()]), unquote(_essence(link["address"]))
    return _essence(text), None


def _essence(markdown: str) -> str:
    text = unicodedata.normalize("NFC", markdown).replace("&amp;", "&")
    return _DASHES.sub("-", _LAYOUT.sub("", text)).translate(_TYPOGRAPHY)
