"""The Markdown of an answer or a report: its blocks, its links, and the marks that cite sources."""

from caesar_agent.answers.markdown._blocks import Block, Markdown
from caesar_agent.answers.markdown._coverage import Unit, inherited_labels
from caesar_agent.answers.markdown._links import Link, links
from caesar_agent.answers.markdown._marks import LabelOf, Mark, MarkReader
from caesar_agent.answers.markdown._references import SOURCES_TITLE

__all__ = [
    "SOURCES_TITLE",
    "Block",
    "LabelOf",
    "Link",
    "Mark",
    "MarkReader",
    "Markdown",
    "Unit",
    "inherited_labels",
    "links",
]
