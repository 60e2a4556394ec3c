"""A model's answers, in no framework's types: labels, attribution, what changed, and repeats."""

from caesar_agent.answers._attribution import Attribution, Problem, cite_on_page, cite_sentences
from caesar_agent.answers._claims import as_json, describe
from caesar_agent.answers._labels import Excerpt, Labels, Source, as_label, reference
from caesar_agent.answers._prompt_text import (
    citable_blocks,
    clipped,
    escape_labels,
    heading,
    headings_in,
    one_line,
    shares,
)
from caesar_agent.answers._quotes import Quote, with_quotes
from caesar_agent.answers._sentences import (
    Sentence,
    labelled_sentences,
    marks,
    sentences,
    without_labels,
)
from caesar_agent.answers._source_list import Reference, doubt, linked, references
from caesar_agent.answers.guard._checked import CheckedDraft
from caesar_agent.answers.guard._foreign import Found, found_in
from caesar_agent.answers.guard._guard import Guard, Policy
from caesar_agent.answers.guard._review import Review
from caesar_agent.answers.guard._thread import Action, Draft, Message, Retry, Thread, fields_as_text
from caesar_agent.answers.markdown import Link, links

__all__ = [
    "Action",
    "Attribution",
    "CheckedDraft",
    "Draft",
    "Excerpt",
    "Found",
    "Guard",
    "Labels",
    "Link",
    "Message",
    "Policy",
    "Problem",
    "Quote",
    "Reference",
    "Retry",
    "Review",
    "Sentence",
    "Source",
    "Thread",
    "as_json",
    "as_label",
    "citable_blocks",
    "cite_on_page",
    "cite_sentences",
    "clipped",
    "describe",
    "doubt",
    "escape_labels",
    "fields_as_text",
    "found_in",
    "heading",
    "headings_in",
    "labelled_sentences",
    "linked",
    "links",
    "marks",
    "one_line",
    "reference",
    "references",
    "sentences",
    "shares",
    "with_quotes",
    "without_labels",
]
