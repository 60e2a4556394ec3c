"""An answer for its reader: numbered links in place of its labels, and a list of its sources."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple, TypedDict

from caesar_agent._core.display import is_openable
from caesar_agent._text.markdown_escapes import escape_text, escape_url
from caesar_agent._text.printing import printable
from caesar_agent.answers._attribution import Attribution
from caesar_agent.answers._labels import Labels
from caesar_agent.answers._sentences import Sentence, marks, sentences
from caesar_agent.answers.markdown import Mark
from caesar_agent.support import Support

_ENDING = re.compile(r"(?:\s*\||[.!?:。！？]?)\Z")


class Reference(TypedDict):
    """One label on one sentence, as plain JSON."""

    label: str
    claim: str
    url: str
    link: str
    """It opens at the quote if the sentence was confirmed, and otherwise at the top."""
    title: str
    capture_time: str
    doubt: str
    """Empty, "unconfirmed", "contradicted", "outdated" or "not checked"."""


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


def references(
    said: Sequence[Sentence],
    attributions: Sequence[Attribution],
    labels: Labels,
    *,
    outdated: Collection[int] = (),
    redact: Callable[[str], str] = str,
) -> list[Reference]:
    """What `linked` needs to know of an answer, to be kept with it.

    Args:
        said: All the sentences of the answer.
        attributions: What became of those that were watched.
        labels: The thread's labels.
        outdated: The `start` of each sentence that repeats what a source has dropped.
        redact: Applied to all text. A link that would spell out redacted words opens at the top.
    """
    pages = {each["label"]: each["metadata"] for each in labels.sources()}
    outcomes = {(each.sentence.start, each.label): each for each in reversed(attributions)}
    found = []
    for sentence in said:
        for label in filter(pages.__contains__, sentence.labels):
            outcome = outcomes.get((sentence.start, label))
            is_outdated = sentence.start in outdated
            if sentence.inherited and not (outcome or is_outdated):
                continue  # Another of the answer's sources bears it out.
            page = pages[label]
            reference = Reference(
                label=label,
                claim=redact(sentence.claim),
                url=page["source"],
                link=page["source"],
                title=redact(page.get("title", "")),
                capture_time=page.get("capture_time", ""),
                doubt=doubt("stale", None) if is_outdated else _doubt(outcome),
            )
            if outcome and outcome.verdict:
                citation, time = outcome.verdict.citation, outcome.verdict.capture_time
                reference["capture_time"] = time.isoformat() if time else reference["capture_time"]
                if not outcome.problem and redact(citation.evidence) == citation.evidence:
                    reference["link"] = citation.link
            found.append(reference)
    return found


def doubt(problem: str | None, support: Support | None) -> str:
    """A problem in a word or two, for the reader."""
    if problem == "unsupported":
        return (support or Support.UNCONFIRMED).value
    return {None: "", "stale": "outdated"}.get(problem, "not checked")


def linked(text: str, known: Sequence[Reference], *, prefix: str = "S") -> str:
    """`text` as Markdown with a numbered link for each label, and then the list of sources.

    A list of sources that the model wrote itself gives way to ours. `prefix` is `sentences`'s.
    """
    if not known:
        return text
    links = _Links(known)
    said = sentences(text, prefix=prefix, label_of=links.labels.find)
    found = marks(text, prefix=prefix, label_of=links.labels.find)
    edits: list[_Edit] = []
    for is_listing, group in groupby(said, key=lambda each: each.lists_sources):
        run = list(group)
        if not is_listing:
            edits += [edit for each in run for edit in _edits(text, each, found, links)]
        elif all(map(links.knows, run[1:])) and links.knows(run[-1]):
            before = re.sub(r"(?:\A|\n)[\s>#*+\d.)-]*\Z", "", text[: run[0].start]).rstrip()
            edits.append(_Edit(len(before), run[-1].end, ""))
    for start, end, new in reversed(edits):
        text = text[:start] + new + text[end:]
    return "\n".join([text.strip(), "", "**Sources**", "", *links.listing()])


class _Links:
    """Numbers the pages in the order in which the reader meets them."""

    def __init__(self, known: Sequence[Reference]) -> None:
        self._pages = {each["label"]: each for each in known}
        self._by_claim: dict[str, dict[str, Reference]] = {}
        for each in known:
            self._by_claim.setdefault(each["claim"], {})[each["label"]] = each
        self._numbered: dict[str, Reference] = {}
        self.labels = Labels(
            {"label": label, "metadata": {"source": each["url"]}, "excerpts": []}
            for label, each in self._pages.items()
        )

    def knows(self, sentence: Sentence) -> bool:
        return bool(sentence.labels) and sentence.labels.keys() <= self._pages.keys()

    def labels_on(self, sentence: Sentence) -> list[str]:
        return list(self._by_claim.get(sentence.claim, ())) if sentence.claim else []

    def write(self, sentence: Sentence, labels: Iterable[str]) -> str:
        """Two labels that name one page, as two chunks of it do, get one link."""
        written: dict[str, str] = {}
        for label in labels:
            if page := self._pages.get(label):
                own = self._by_claim.get(sentence.claim, {}).get(label)
                link = escape_url(own["link"] if own else page["url"])
                mark = f"[{self._number(page)}]"
                mark = f"[{mark}]({link})" if is_openable(link) else f"\\{mark}"
                note = f" *({own['doubt']})*" if own and own["doubt"] else ""
                written.setdefault(page["url"], mark + note)
            else:
                written.setdefault("", "*(unknown source)*")
        return " ".join(written.values())

    def listing(self) -> Iterator[str]:
        for number, page in sorted({self._number(p): p for p in self._pages.values()}.items()):
            url = page["url"]
            name = escape_text(printable(" ".join((page["title"] or url.split("://")[-1]).split())))
            entry = f"[{name}]({escape_url(url)})" if is_openable(url) else name
            captured = f", captured {page['capture_time'][:10]}" if page["capture_time"] else ""
            yield f"{number}. {entry}{captured}"

    def _number(self, page: Reference) -> int:
        self._numbered.setdefault(page["url"], page)
        return list(self._numbered).index(page["url"]) + 1


def _edits(text: str, sentence: Sentence, found: list[Mark], links: _Links) -> Iterator[_Edit]:
    """A link in place of each mark, and one at the end for a label that stood elsewhere."""
    own = [mark for mark in found if sentence.start <= mark.start < sentence.end]
    for mark in own:
        words = f"{text[slice(*mark.words)]} " if mark.words else ""
        # After "!", a link would be an image.
        space = " " if not words and text[mark.start - 1 : mark.start] == "!" else ""
        yield _Edit(mark.start, mark.end, space + words + links.write(sentence, mark.labels))
    written = {label for mark in own for label in mark.labels}
    if others := [label for label in links.labels_on(sentence) if label not in written]:
        ending = _ENDING.search(text, own[-1].end if own else sentence.start, sentence.end)
        at = ending.start() if ending else sentence.end
        yield _Edit(at, at, f" {links.write(sentence, others)}")


def _doubt(outcome: Attribution | None) -> str:
    if outcome is None:
        return ""
    return doubt(outcome.problem, outcome.verdict.citation.support if outcome.verdict else None)
