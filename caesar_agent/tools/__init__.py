"""What a model sees of Caesar, in no framework's types. Internal: the integrations adapt it.

* `Toolbox` has the four tools: `specs` describes them, and `call` is the flow that runs one.
* `Labels` numbers the sources that a model was shown, as `[S1]`, `[S2]`, …
* `labelled_sentences` and `cite_sentences` turn an answer into stored citations.
* `review` re-verifies a conversation, and `find_repeats` finds its stale claims in an answer.
* `hits_of` picks the passages that a retriever returns.
* `result_metadata` and `page_metadata` are the flat provenance of a framework's documents.
"""

from caesar_agent.tools._attribution import Attribution, Problem, cite_sentences
from caesar_agent.tools._claims import as_json
from caesar_agent.tools._domains import DomainLimits, search_within
from caesar_agent.tools._labels import Excerpt, Labels, Source
from caesar_agent.tools._loading import load_page, obstruction_of
from caesar_agent.tools._metadata import page_metadata, result_metadata
from caesar_agent.tools._passages import Hit, hits_of
from caesar_agent.tools._repeats import Repeat, correction, find_repeats, warning
from caesar_agent.tools._results import ToolResult
from caesar_agent.tools._review import Review, review
from caesar_agent.tools._sentences import Sentence, labelled_sentences, sentences
from caesar_agent.tools._specs import CITE, READ, RECALL, SEARCH, ToolSpec
from caesar_agent.tools._toolbox import DEFAULT_MAX_CHARS, Toolbox, shared_api

__all__ = [
    "CITE",
    "DEFAULT_MAX_CHARS",
    "READ",
    "RECALL",
    "SEARCH",
    "Attribution",
    "DomainLimits",
    "Excerpt",
    "Hit",
    "Labels",
    "Problem",
    "Repeat",
    "Review",
    "Sentence",
    "Source",
    "ToolResult",
    "ToolSpec",
    "Toolbox",
    "as_json",
    "cite_sentences",
    "correction",
    "find_repeats",
    "hits_of",
    "labelled_sentences",
    "load_page",
    "obstruction_of",
    "page_metadata",
    "result_metadata",
    "review",
    "search_within",
    "sentences",
    "shared_api",
    "warning",
]
