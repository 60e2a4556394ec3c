"""Finds the marks that cite a source: labels such as `[S1]`, links, footnotes and `[1]`."""

import re
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from caesar_agent._text.words import FUNCTION_WORDS
from caesar_agent.answers.markdown._blocks import Block, Markdown
from caesar_agent.answers.markdown._links import Address, addresses
from caesar_agent.answers.markdown._references import RAISED_DIGITS, References

LabelOf: TypeAlias = Callable[[str], str | None]

# Full-width letters and other kinds of bracket, as ASCII of the same length.
_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "【】〔〕〖〗⟦⟧、\u00a0\u202f", "[][][][],  "
)
_AND = r" ?(?:[,;&–-]|,? ?and) ?"
# Where in the source: `†L1-L3`, `:12`, `, p. 3`.
_PLACE = r"(?:[†‡][^\[\]()\n,;]{0,40}|[:#] ?L?\d[\dL–-]*|,? (?:pp?\.|pages?|lines?|§) ?\d[\d–-]*)"
_NUMBERS = rf"\d{{1,4}}(?:{_AND}\d{{1,4}})*"
_REFERENCE = re.compile(
    rf"\\?\[(?P<numbers>{_NUMBERS}){_PLACE}?\\?\](?!\()|\[(?P<note>\^[^\[\]\s]{{1,80}})\]"
    rf"|<sup>(?P<raised>{_NUMBERS})</sup>|(?P<digits>[⁰¹²³⁴-⁹]+)"
    r"|\[(?P<words>[^\[\]]{1,600})\](?:\[(?P<name>[^\[\]^]{0,80})\])?"
)
_LONGEST_RANGE = 20
_JOINT = re.compile(r"[ ,;]{0,3}|,? (?:and|&) |</sup>,? ?<sup>")
_CITING = r"(?:according to|as per|per|see(?: also)?|cf\.|via|sources?:|refs?:)(?: the| source)?"
# At the start of a clause only: in "$5 per [night](…)", the link's words are the sentence's.
_CITING_BEFORE = re.compile(
    rf"(?:\A|[,;.:(–—] ?|\b(?=according to|sources?:))[*_]*{_CITING}[*_]* *\Z", re.IGNORECASE
)
_OPENS = re.compile(rf"(?:[(\[] ?(?:{_CITING} *|from )?|<sup>|\*\*|__|[*_^`])\Z", re.IGNORECASE)
_CLOSERS = {"(": ")", "[": "]", "<": "</sup>"}
_CLOSING = (*_CLOSERS.values(), *"*_^`")
_NO_WORDS = re.compile(
    r"\W*(?:(?:source|link|ref|reference|citation|cite)s?\W*)?\^?\d{0,3}\W*", re.IGNORECASE
)
_HOST = re.compile(r"(?:\w+://\S+|(?:[\w-]+\.)+[a-z]{2,}(?:/\S*)?)")
_AFTER_STOP = re.compile(r"""(?:[.!?。]["'”’)*_]*|\s[–—-])\s*\Z""")
_AT_END = re.compile(r"[ \t]*(?:[.!?。|]|\r?\n|\Z)")
_NEXT_SENTENCE = re.compile(r" +[*_\"“]*([^\W_a-z]\w*)")
_NEEDS_OBJECT = re.compile(r"\b(?:at|on|in|to|from|by|of|is|are|under|with|visit|use) +\Z")
_CONTEXT = 40


class Mark(NamedTuple):
    """Citations that stand together, as in `[S1, S2]` or `([Fees](…), [Rules](…))`."""

    start: int
    end: int
    labels: list[str]
    """Empty if what is cited is none of the known sources."""
    words: tuple[int, int] | None = None
    """The span of a link's words, where they are part of the sentence: "costs [$5](…)"."""

    def moved(self, by: int) -> "Mark":
        words = self.words and (self.words[0] + by, self.words[1] + by)
        return Mark(self.start + by, self.end + by, self.labels, words)


class MarkReader:
    """Reads the marks of one text. See `sentences` for `prefix` and `label_of`."""

    def __init__(self, markdown: Markdown, prefix: str | None, label_of: LabelOf | None) -> None:
        self._markdown, self._prefix, self._label_of = markdown, prefix, label_of
        self._references = References(markdown, self._sources_in)

    def is_entry(self, block: Block) -> bool:
        """Whether the block is an entry in a list of references."""
        return block in self._references.entries

    def marks(self, block: Block) -> list[Mark]:
        """The block's marks in order, with offsets into the block."""
        prose = self._markdown.prose(block).translate(_ASCII)
        found = [*self._links(prose), *self._labels(prose), *self._referring(prose, block)]
        return _apart([_widened(prose, each) for each in _runs(prose, _apart(found))])

    def _sources_in(self, entry: str) -> list[str]:
        """An entry's source is its first address. Later ones tend to be mirrors."""
        marks = _apart([*self._links(entry), *self._labels(f"[{entry.strip()}]", entry)])
        return next((each.labels for each in marks if each.labels), [])

    def _source(self, address: str) -> list[str]:
        label = self._label_of(address) if self._label_of else None
        return [label] if label else []

    def _labels(self, *texts: str) -> Iterator[Mark]:
        if self._prefix is None:
            return
        for prose in texts:
            for found in _label_pattern(self._prefix).finditer(prose):
                names = re.sub(_PLACE, "", found["square"] or found["round"] or found["bare"])
                labels = [f"{self._prefix}{number}" for number in _numbers(names)]
                # Without square brackets it may be a name, as in "Simple Storage Service (S3)".
                if found["square"] or not self._label_of or any(map(self._label_of, labels)):
                    yield Mark(*found.span("bare" if found["bare"] else 0), labels)

    def _links(self, prose: str) -> Iterator[Mark]:
        for link in addresses(prose):
            if link.is_image or (link.words and prose.startswith("![", link.words[0])):
                yield Mark(link.start, link.end, [], (link.start, link.start))
                continue
            words = prose[slice(*link.words)] if link.words else ""
            # In `[S1](…)` the label counts, wherever the model says that it leads.
            named = [m for m in self._labels(f"[{words}]") if m.end - m.start >= len(words)]
            if self._prefix and named:
                yield Mark(link.start, link.end, named[0].labels)
            else:
                labels = self._source(link.url) or (named[0].labels if named else [])
                yield Mark(link.start, link.end, labels, _words_kept(prose, link))

    def _referring(self, prose: str, block: Block) -> Iterator[Mark]:
        at = 0
        while found := _REFERENCE.search(prose, at):
            at = found.end()
            if found["words"]:
                sources = self._references.sources(found["name"] or found["words"], block.start)
                if sources is None:
                    at = found.start() + 1
                else:
                    link = Address("", *found.span(), found.span("words"))
                    yield Mark(*found.span(), sources, _words_kept(prose, link))
                continue
            numbers = found["numbers"] or found["raised"] or found["digits"] or ""
            names = [found["note"]] if found["note"] else _numbers(numbers.translate(RAISED_DIGITS))
            entries = [self._references.sources(name, block.start) for name in names]
            if found["digits"] and re.search(r"\d\Z|\b[a-z]{1,2}\Z", _before(prose, found.start())):
                continue  # A power, as in 10³ or m².
            is_stray = found["note"] or (numbers.isdigit() and _is_stray(prose, found))
            if is_stray or any(each is not None for each in entries):
                yield Mark(*found.span(), [label for each in entries for label in each or ()])


@cache
def _label_pattern(prefix: str) -> re.Pattern[str]:
    one = rf"[*_]{{0,2}}{prefix}\d{{1,9}}[*_]{{0,2}}{_PLACE}?"
    more = rf"(?:{_AND}(?:source )?[*_]{{0,2}}(?:{prefix})?\d{{1,9}}[*_]{{0,2}}{_PLACE}?)*"
    said = r"(?:(?:see )?(?:sources?|ref|cite):? ?|see )"
    # A number alone, as in "(1)", is no label; "(Source 1)" is.
    bare = rf"{prefix}\d{{1,9}}(?:{_AND}{prefix}\d{{1,9}})*\b" if prefix else "(?!)"
    return re.compile(
        rf"\\?\[\^? ?{said}?(?P<square>{one}{more}) ?\\?\]"
        rf"|\( ?{said}{'?' if prefix else ''}(?P<round>{one}{more}) ?\)"
        rf"|(?:\bsources?[*_]*:[*_]*|\baccording to(?: source)?|<sup>) *(?P<bare>{bare})",
        re.IGNORECASE,
    )


def _numbers(text: str) -> list[str]:
    """The numbers in "1, 3-5", with the range written out."""
    numbers: list[int] = []
    for first, last in re.findall(r"(\d+)(?: ?[–-] ?\D?(\d+))?", text):
        span = range(int(first), int(last or first) + 1)
        numbers += span if 0 < len(span) <= _LONGEST_RANGE else (int(first), int(last))
    return list(map(str, numbers))


def _is_stray(prose: str, found: re.Match[str]) -> bool:
    """Whether a `[3]` that no entry explains still stands where a citation does."""
    if not found["numbers"] or _before(prose, found.start())[-1:].isalnum():
        return False
    return bool(_AT_END.match(prose, found.end()) or prose.startswith("[", found.end()))


def _words_kept(prose: str, link: Address) -> tuple[int, int] | None:
    """A link's words, unless the link is only there to cite: "It costs $5. [Fees](…)"."""
    before = _before(prose, link.start)
    if link.words is None:
        return (link.start, link.end) if _NEEDS_OBJECT.search(before) else None
    words = prose[slice(*link.words)]
    is_number = words.strip("$€£%* ").isdigit() and before.endswith(" ")
    if is_number and (
        not words.isdigit() or not re.match(r" ?[^\w\s]| *\Z", prose[link.end :][:3])
    ):
        return link.words  # "It has [31](…) stops."
    if _NO_WORDS.fullmatch(words) or _CITING_BEFORE.search(before):
        return None
    if _AT_END.match(prose, link.end) and not _NEEDS_OBJECT.search(before):
        is_sentence = len(words.split()) > 3 and prose.startswith(".", link.end)
        if _HOST.fullmatch(words) or (_AFTER_STOP.search(before) and not is_sentence):
            return None
    if _AFTER_STOP.search(before) and (following := _NEXT_SENTENCE.match(prose, link.end)):
        # "It is $5. [Fees](…) The rest…" cites, but "It is $5. [Orla](…) Smith says…" does not.
        is_opener = following[1].lower() in FUNCTION_WORDS
        if is_opener or _HOST.fullmatch(words) or not before[-1].isspace():
            return None
    return link.words


def _apart(marks: list[Mark]) -> list[Mark]:
    """The marks in order. Of two that overlap, the one that starts or was listed first stays."""
    kept: list[Mark] = []
    for mark in sorted(marks, key=lambda each: each.start):
        if not kept or mark.start >= kept[-1].end:
            kept.append(mark)
    return kept


def _runs(prose: str, marks: list[Mark]) -> Iterator[Mark]:
    """Neighbouring marks as one. Links that fill a pair of brackets lose their words."""
    run: list[Mark] = []
    for mark, following in zip(marks, [*marks[1:], None], strict=False):
        run.append(_widened(prose, mark))
        if following and _JOINT.fullmatch(prose, run[-1].end, _widened(prose, following).start):
            continue
        whole = Mark(run[0].start, run[-1].end, [label for each in run for label in each.labels])
        is_bracketed = prose[_widened(prose, whole).start : whole.start].strip("*_")
        is_trailing = _AFTER_STOP.search(_before(prose, whole.start)) and (
            _AT_END.match(prose, whole.end) or _NEXT_SENTENCE.match(prose, whole.end)
        )
        if is_bracketed or not any(each.words for each in run) or (len(run) > 1 and is_trailing):
            yield whole
        else:
            yield from run
        run = []


def _widened(prose: str, mark: Mark) -> Mark:
    """The mark with the brackets and emphasis around it, as in `(see **[S1]**)`."""
    while prose.startswith(_CLOSING, mark.end) and (
        opening := _OPENS.search(_before(prose, mark.start))
    ):
        closer = _CLOSERS.get(opening[0][0], opening[0])
        if not prose.startswith(closer, mark.end) or (mark.words and closer == opening[0]):
            break
        mark = Mark(mark.start - len(opening[0]), mark.end + len(closer), mark.labels)
    return mark


def _before(prose: str, offset: int) -> str:
    return prose[max(0, offset - _CONTEXT) : offset]
