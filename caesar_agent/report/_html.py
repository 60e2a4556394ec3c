"""The HTML report and the notebook views. Templates escape every value."""

import base64
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from caesar_agent._core.display import DisplayableList, is_openable
from caesar_agent._text.printing import moment, printable
from caesar_agent.client import SearchResponse, SearchResult
from caesar_agent.report import _views
from caesar_agent.tracker import Citation, Citations, HistoryEntry, Verdict, Verdicts

if TYPE_CHECKING:
    from jinja2 import Environment

PAGE_SIZE = 50
"""How many claims are shown at first. Laying out thousands would stall the browser."""

_NOTEBOOK_VIEWS = {
    Verdicts: "verdicts",
    Verdict: "verdict",
    Citations: "citations",
    Citation: "citation",
    SearchResponse: "response",
    DisplayableList: "results",
    SearchResult: "result",
}


def html_report(
    verdicts: Iterable[Verdict], histories: Mapping[str, Sequence[HistoryEntry]]
) -> str:
    """One self-contained page, to be saved as UTF-8. `histories` is keyed by citation id."""
    style, script = _asset("report.css"), _asset("report.js")
    return _render(
        "report.html",
        verdicts=_views.stale_first(verdicts),
        histories=histories,
        style=style,
        script=script,
        # Should markup ever slip through, the browser would still run and load none of it.
        policy=f"default-src 'none'; style-src 'unsafe-inline'; script-src '{_digest(script)}'",
    )


def notebook_html(shown: object) -> str:
    """The HTML of a search result, a citation, a verdict, or a list of them."""
    view = next(name for kind, name in _NOTEBOOK_VIEWS.items() if isinstance(shown, kind))
    return _render("notebook.html", view=view, shown=shown)


def _render(template: str, **values: object) -> str:
    return printable(_environment().get_template(template).render(values)).lstrip()


@cache
def _environment() -> "Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals.update(views=_views, is_openable=is_openable, page_size=PAGE_SIZE)
    environment.filters.update(minute=moment, number="{:,}".format)
    return environment


def _asset(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


def _digest(script: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
