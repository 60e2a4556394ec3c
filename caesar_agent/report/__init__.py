"""Views of verdicts for people, and the footnotes in their documents. Internal.

To check a document, call `find_footnotes` and verify the ids. A footnote fails if its id is
unknown, if its verdict is not reusable, or if `footnote.objection(verdict.citation)` is not
`None`: it was damaged or edited, or the citation has since been renewed with another claim.
"""

from caesar_agent.report._documents import find_footnotes
from caesar_agent.report._footnotes import Footnote
from caesar_agent.report._html import html_report, notebook_html

__all__ = ["Footnote", "find_footnotes", "html_report", "notebook_html"]
