"""The tools' names, descriptions and schemas.

They are paid for on every step of an agent, so each word has to earn its place. The schemas are
flat, and use only what every provider accepts: no `anyOf`, `$ref`, formats or bounds.

In strict mode a model must send every argument, so each optional one names its empty value. None
has a sample value, since small models copy it.
"""

from typing import Any, NamedTuple

RESPONSE_FORMATS = ("compact", "standard", "full")


class ToolSpec(NamedTuple):
    """A tool as a model is told of it. `parameters` is a JSON Schema."""

    name: str
    description: str
    parameters: dict[str, Any]


def _object(required: list[str], **properties: dict[str, Any]) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": required}


def _field(kind: str, description: str) -> dict[str, Any]:
    return {"type": kind, "description": description}


def _domains(description: str) -> dict[str, Any]:
    return {**_field("array", description), "items": {"type": "string"}}


_SOURCE = _field("string", "A label such as S1, a URL or a doc_id")

SEARCH = ToolSpec(
    "caesar_search",
    "Search for pages. Returns matching passages, each source with a label such as [S1]. "
    "End every sentence that relies on a source with its label.",
    _object(
        ["query"],
        query=_field("string", "What to look for"),
        max_results=_field("integer", "How many pages, 1 to 50; 0 for the default"),
        include_domains=_domains("Only these sites; [] for all"),
        exclude_domains=_domains("Never these; [] for none"),
        published_after=_field("string", 'YYYY-MM-DD; "" for any date'),
    ),
)
SHAPED_SEARCH = SEARCH._replace(
    parameters=_object(
        ["query"],
        **SEARCH.parameters["properties"],
        response_format=_field(
            "string", "compact (the default: snippets), standard (passages) or full (provenance)"
        ),
    )
)
READ = ToolSpec(
    "caesar_read",
    "Read a page as it is now. End every sentence that relies on it with its label, such as [S1].",
    _object(
        ["source"],
        source=_SOURCE,
        query=_field("string", 'Return only the passages about this; "" for all'),
        start_char=_field("integer", "Where to go on after a read that was cut; else 0"),
        links=_field("boolean", "true to see link addresses; else false"),
    ),
)
CITE = ToolSpec(
    "caesar_cite",
    "Store a claim with its evidence, so that it can be checked and recalled later.",
    _object(
        ["claim", "source"],
        claim=_field("string", "One sentence that makes sense on its own"),
        source=_SOURCE,
        quote=_field("string", 'The page\'s exact words that support the claim, or ""'),
    ),
)
RECALL = ToolSpec(
    "caesar_recall",
    "Look up claims that were cited earlier, each checked against its source. "
    "Reuse only those that still stand.",
    _object(["query"], query=_field("string", "What the claims are about")),
)
