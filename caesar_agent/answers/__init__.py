"""A model's answers, in no framework's types: labels, attribution, what changed, and repeats."""

from caesar_agent.answers._attribution import Attribution, Problem, cite_on_page, cite_sentences
from caesar_agent.answers._claims import as_json, describe
from caesar_agent.answers._labels import Excerpt, Labels, Source, as_label, reference
from caesar_agent.answers._prompt_text import clipped, escape_labels, heading, one_line, shares
from caesar_agent.answers._repeats import Repeat, correction, find_repeats, warning
from caesar_agent.answers._review import Review, review
from caesar_agent.answers._sentences import (
    Sentence,
    labelled_sentences,
    marks,
    sentences,
    without_labels,
)
from caesar_agent.answers.markdown import Link, links

__all__ = [
    "Attribution",
    "Excerpt",
    "Labels",
    "Link",
    "Problem",
    "Repeat",
    "Review",
    "Sentence",
    "Source",
    "as_json",
    "as_label",
    "cite_on_page",
    "cite_sentences",
    "clipped",
    "correction",
    "describe",
    "escape_labels",
    "find_repeats",
    "heading",
    "labelled_sentences",
    "links",
    "marks",
    "one_line",
    "reference",
    "review",
    "sentences",
    "shares",
    "warning",
    "without_labels",
]
