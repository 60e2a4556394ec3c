"""Views of verdicts and audits for people, and the footnotes in their documents. Internal.

To check a document, call `find_footnotes` and verify the ids. A footnote fails if its id is
unknown, if its verdict is not reusable, or if `footnote.objection(verdict.citation)` is not
`None`: it was damaged or edited, or the citation has since been renewed with another claim.
"""

from caesar_agent.report import _audits as audits
from caesar_agent.report._footnotes import Footnote
from caesar_agent.report._html import audit_report, html_report, notebook_html
from caesar_agent.report._scanning import find_footnotes
from caesar_agent.report._views import State, cause, excerpts, stands, state

__all__ = [
    "Footnote",
    "State",
    "audit_report",
    "audits",
    "cause",
    "excerpts",
    "find_footnotes",
    "html_report",
    "notebook_html",
    "stands",
    "state",
]
