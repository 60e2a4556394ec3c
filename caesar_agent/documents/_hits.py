"""The passages of a search, as a retriever hands them on."""

from collections.abc import Iterable
from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5

from caesar_agent._text.printing import encodable
from caesar_agent.client import Passage, SearchResult


class Hit(NamedTuple):
    """A passage. `turn` is its place on its page, and `rank` is the page's place in the results."""

    turn: int
    rank: int
    result: SearchResult
    passage: Passage | None
    text: str

    @property
    def id(self) -> str:
        """Made from the page and the text: a `passage_id` may be missing, and is new every day."""
        return str(uuid5(NAMESPACE_URL, ascii((self.result.doc_id, self.text))))


def hits_of(results: Iterable[SearchResult]) -> list[Hit]:
    """Every page's best passage, then every page's second, and so on.

    A page without passages gives whatever text its result has, which may be none.
    """
    hits = []
    for rank, result in enumerate(results):
        passages = {each.text: each for each in result.passages if each.text.strip()}
        for turn, text in enumerate(passages or [result.text]):
            hits.append(Hit(turn, rank, result, passages.get(text), encodable(text)))
    return sorted(hits, key=lambda hit: hit.turn)
