"""Fits a search response to the verbosity and the budget that the caller asked for."""

from collections.abc import Callable, Iterator

from caesar_agent.engine._errors import RequestError
from caesar_agent.engine.api import _responses
from caesar_agent.engine.api._requests import Shape
from caesar_agent.engine.api._responses import Json

_VERBOSITIES = ("ids_only", "compact", "standard", "full")
# The least verbosity that includes each field. The rest are always there.
_ENVELOPE_FIELDS = {"access": "compact", "ranking": "standard"}
_RESULT_FIELDS = {
    **dict.fromkeys(("snippet", "score", "metadata"), "compact"),
    **dict.fromkeys(("source_url", "description", "passages"), "standard"),
    "provenance": "full",
}
_KEY_DATES = ("published_at", "last_crawled_at")
_SNIPPET_CHARS = 200


def shape(body: Json, wanted: Shape) -> str:
    """Serialise a response that was built at full verbosity. The body is changed in place."""
    verbosity = wanted.verbosity.strip().lower() or "standard"
    if verbosity not in _VERBOSITIES:
        verbosity = "standard"
        message = "response.verbosity value is not recognized; using standard."
        details = {"field": "response.verbosity", "value": wanted.verbosity}
        body["warnings"].append(_responses.warning("unknown_field", message, **details))
    _project(body, verbosity)

    text, budget = _responses.with_usage(body), wanted.budget.max_chars_total
    if budget is None or len(text) <= budget:
        return text
    if wanted.budget.on_exceed == "error":
        message = f"The response has {len(text)} characters, over the budget of {budget}."
        raise RequestError(400, "response_too_large", message, max_chars_total=budget)
    return _shed(body, budget)


def _project(body: Json, verbosity: str) -> None:
    left_out = _VERBOSITIES[_VERBOSITIES.index(verbosity) + 1 :]
    for holders, fields in (([body], _ENVELOPE_FIELDS), (body["results"], _RESULT_FIELDS)):
        for name, least in fields.items():
            if least in left_out:
                _drop(holders, name)
    if "standard" in left_out:
        _trim_metadata(body["results"])


def _shed(body: Json, budget: int) -> str:
    results, earlier = body["results"], body["warnings"]
    ranked, levels = len(results), []
    for level in _steps(results):
        if level not in levels:
            levels.append(level)
        notice = _responses.warning(
            "response_truncated",
            f"Budget {budget} chars: shed {', '.join(levels)}.",
            max_chars_total=budget,
            shed_levels=levels,
            results_returned=len(results),
            results_ranked=ranked,
        )
        body.update(truncated=True, warnings=[*earlier, notice])
        if len(text := _responses.with_usage(body)) <= budget:
            return text
    message = (
        f"A single result with invariant fields exceeds the {budget} character budget; "
        "returning it anyway."
    )
    body["warnings"].append(
        _responses.warning("budget_unsatisfiable", message, max_chars_total=budget)
    )
    return _responses.with_usage(body)


def _steps(results: list[Json]) -> Iterator[str]:
    """Remove one thing at a time, in the documented order, and name the level of each."""
    for result in reversed(results):
        while result.get("passages"):
            result["passages"].pop()
            if not result["passages"]:
                del result["passages"]
            yield "passages"
    across_results: dict[str, Callable[[], bool]] = {
        "snippets": lambda: _trim_snippets(results),
        "provenance": lambda: _drop(results, "provenance"),
        "extended_metadata": lambda: _trim_metadata(results),
        "description": lambda: _drop(results, "description"),
    }
    yield from (level for level, remove in across_results.items() if remove())
    while len(results) > 1:
        results.pop()
        yield "tail_results"


def _drop(holders: list[Json], name: str) -> bool:
    dropped = [holder.pop(name) for holder in holders if name in holder]
    return bool(dropped)


def _trim_snippets(results: list[Json]) -> bool:
    long = [result for result in results if len(result.get("snippet", "")) > _SNIPPET_CHARS]
    for result in long:
        result["snippet"] = result["snippet"][:_SNIPPET_CHARS] + "…"
    return bool(long)


def _trim_metadata(results: list[Json]) -> bool:
    blocks = [result["metadata"] for result in results if "metadata" in result]
    extended = [(block, name) for block in blocks for name in block if name not in _KEY_DATES]
    for block, name in extended:
        del block[name]
    return bool(extended)
