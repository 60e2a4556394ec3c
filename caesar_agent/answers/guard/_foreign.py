"""Makes sources of what the user's own tools found.

Their text came from another extractor, and names no version of its page. So the page is read once,
and the parts that the text shows are kept in the page's own words, with its digest. From then on
they are watched like any passage, and a menu or other markup in the text is never taken for drift.
"""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from caesar_agent import drift
from caesar_agent._core.flow import Flow, blocking, gather
from caesar_agent._text.printing import encodable
from caesar_agent.answers._changes import Change
from caesar_agent.answers._labels import Excerpt, Labels, Source
from caesar_agent.answers.guard._passages import Update, markdown_of, statements, units_of
from caesar_agent.client import (
    ACCOUNT_ERRORS,
    Api,
    APIError,
    ContentUnavailableError,
    TransportError,
    url_in,
)
from caesar_agent.documents import own_chunk, page_metadata
from caesar_agent.drift import Page, Status

logger = logging.getLogger("caesar_agent.answers")

FOREIGN = "by_words"
"""The key in a source's metadata that marks text which is not known to have stood on its page."""
_TEXT_KEYS = ("page_content", "content", "raw_content", "text", "markdown", "snippet", "body")
_PASSAGE_KEYS = ("highlights", "excerpts", "snippets", "description")
_PROVENANCE_KEYS = ("source", "title", "doc_id", "capture_id", "capture_time", "content_digest")
# A sentence that a splitter cut is known by this many letters at its start or its end.
_EDGE_LETTERS = 30
_FEWEST_LETTERS = 8
_CONCURRENCY = 8


class Found(NamedTuple):
    """Text of a page that a tool gave the model, and the metadata that came with it."""

    text: str
    metadata: Mapping[str, Any]

    @property
    def is_ours(self) -> bool:
        """Whether Caesar gave the text, as to `CaesarRetriever` and `CaesarLoader`."""
        return own_chunk(self.text, self.metadata) is not None


def found_in(value: object) -> Iterator[Found]:
    """Every object in JSON that has a URL and text, as the results of Tavily and Exa do."""
    if isinstance(value, list | tuple):
        for each in value:
            yield from found_in(each)
    elif isinstance(value, Mapping):
        inner = value.get("metadata")
        metadata = {**value, **inner} if isinstance(inner, Mapping) else value
        texts = [text for key in (*_TEXT_KEYS, *_PASSAGE_KEYS) for text in _texts(value.get(key))]
        if texts and url_in(metadata):
            yield from (Found(each, metadata) for each in dict.fromkeys(texts))
        else:
            yield from found_in(list(value.values()))


def as_sources(api: Api, found: Sequence[Found], labels: Labels) -> Flow[list[Source]]:
    """A labelled source for each page that the results name."""
    sources = []
    foreign: dict[str, list[str]] = {}
    for each in found:
        if not (url := url_in(each.metadata)):
            continue
        if each.is_ours:
            sources.append(_own_source(each, url, labels))
        else:
            foreign.setdefault(url, []).append(encodable(each.text))
    flows = (_read(api, url, texts) for url, texts in foreign.items())
    for page in (yield from gather(flows, limit=_CONCURRENCY)):
        for metadata, texts in page:
            excerpts = [Excerpt(text=each) for each in dict.fromkeys(texts)]
            label = labels.label(metadata["source"])
            sources.append(Source(label=label, metadata=metadata, excerpts=excerpts))
    return sources


def is_foreign(source: Source) -> bool:
    return FOREIGN in source["metadata"]


def compare_foreign(url: str, text: str, page: Page) -> Update | None:
    """The sentences of such text that the page has in an edited form. The rest cannot be judged."""
    changes = []
    for old in statements(text):
        found = drift.compare_words(page, old)
        if found.status is Status.CHANGED:
            new, context = found.new_text if found.new_text != old else None, found.context
            changes.append(
                Change(
                    url=url,
                    status=found.status,
                    reason=found.reason,
                    old=old,
                    new=new,
                    context=context,
                )
            )
    current = "\n\n".join(each.new for each in changes if each.new)
    return Update(current, tuple(changes), is_partial=True) if changes else None


def _texts(value: object) -> list[str]:
    values = value if isinstance(value, list) else [value]
    return [each for each in values if isinstance(each, str) and each.strip()]


def _own_source(found: Found, url: str, labels: Labels) -> Source:
    given = found.metadata
    metadata = {key: str(given[key]) for key in _PROVENANCE_KEYS if given.get(key)}
    excerpt = Excerpt(text=encodable(found.text))
    if "search_id" in given:
        excerpt["search_id"] = str(given["search_id"])
    if "passage_id" in given:
        excerpt["passage_id"] = str(given["passage_id"])
    return Source(label=labels.label(url), metadata=metadata | {"source": url}, excerpts=[excerpt])


def _read(api: Api, url: str, texts: list[str]) -> Flow[list[tuple[dict[str, str], list[str]]]]:
    """The texts' sentences that are outdated already, and the page's own words for the others."""
    try:
        snapshot = yield from api.snapshot(url)
        if wall := (yield from blocking(drift.obstruction, Page(snapshot.text))):
            raise ContentUnavailableError(f"The text of {url} cannot be had: {wall}")
    except ACCOUNT_ERRORS:
        raise
    except (APIError, TransportError, ContentUnavailableError) as error:
        logger.warning("A tool's result cannot be checked until its page can be read: %s", error)
        return [({"source": url, FOREIGN: "true"}, texts)]
    url = snapshot.canonical_url
    outdated, shown = yield from blocking(_matched, url, texts, Page(snapshot.text))
    first = [({"source": url, FOREIGN: "true"}, outdated)] if outdated else []
    return [*first, (page_metadata(snapshot), shown)]


def _matched(url: str, texts: list[str], page: Page) -> tuple[list[str], list[str]]:
    letters = " ".join(_letters(drift.plain(each)) for each in texts)
    runs = groupby(units_of(page), key=lambda unit: _is_among(_letters(unit.text), letters))
    shown = [markdown_of(page, list(run)) for is_shown, run in runs if is_shown]
    # A chunk of a few words may lie wholly inside one sentence.
    inside = [own for own in map(_letters, texts) if len(own) >= _FEWEST_LETTERS]
    shown = shown or [u.text for u in units_of(page) if any(i in _letters(u.text) for i in inside)]
    updates = (compare_foreign(url, text, page) for text in texts)
    return [change.old for update in updates if update for change in update.changes], shown


def _is_among(own: str, letters: str) -> bool:
    has_edge = own[:_EDGE_LETTERS] in letters or own[-_EDGE_LETTERS:] in letters
    return bool(own) and has_edge


def _letters(text: str) -> str:
    """Extractors differ in spaces, signs and markup, but not in these."""
    return re.sub(r"[\W_]+", "", text).casefold()
