"""The HTML report and the notebook views. Templates escape every value."""

import base64
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from caesar_agent._core.display import DisplayableList, is_openable
from caesar_agent._text.printing import moment, printable
from caesar_agent.audit import Audit, Finding
from caesar_agent.client import SearchResponse, SearchResult
from caesar_agent.report import _audits, _views
from caesar_agent.tracker import Citation, Citations, HistoryEntry, Verdict, Verdicts

if TYPE_CHECKING:
    from jinja2 import Environment

PAGE_SIZE = 50
"""How many claims are shown at first. Laying out thousands would stall the browser."""

_NOTEBOOK_VIEWS = {
    Audit: "audit",
    Finding: "finding",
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
    shown = _views.stale_first(verdicts)
    return _page("report", ["report.css"], verdicts=shown, histories=histories)


def audit_report(audit: Audit) -> str:
    """One self-contained page with the text of each document, to be saved as UTF-8."""
    from caesar_agent.report._marked_text import marked_html

    sentences = _audits.sentences(audit)
    texts = [
        (document.name, marked_html(document, [s for s in sentences if s.document is document]))
        for document in audit.documents
    ]
    styles = ["report.css", "audit.css"]
    return _page("audit", styles, audit=audit, sentences=sentences, texts=texts)


def notebook_html(shown: object) -> str:
    """The HTML of a search result, a citation, a verdict, a finding, or a list of them."""
    view = next(name for kind, name in _NOTEBOOK_VIEWS.items() if isinstance(shown, kind))
    return _render("notebook.html", view=view, shown=shown)


def _page(name: str, styles: Sequence[str], **values: object) -> str:
    script = _asset(f"{name}.js")
    # Should markup ever slip through, the browser would still run and load none of it.
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src '{_digest(script)}'"
    style = "".join(map(_asset, styles))
    return _render(f"{name}.html", style=style, script=script, policy=policy, **values)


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
    environment.globals.update(
        views=_views, audits=_audits, is_openable=is_openable, page_size=PAGE_SIZE
    )
    environment.filters.update(minute=moment, number="{:,}".format)
    return environment


def _asset(name: str) -> str:
    return (files(__package__) / "templates" / name).read_text(encoding="utf-8")


def _digest(script: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
