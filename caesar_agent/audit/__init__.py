"""Checks the links in a document that was written without this package.

`_documents` turns a file into Markdown, `_claims` finds what it cites, `_pages` reads each page
once, and `_auditing` watches every claim on its pages. Internal, but for the names that
`caesar_agent` exports.
"""

from caesar_agent.audit._auditing import aaudit_text, audit_documents, audit_text
from caesar_agent.audit._documents import Document, document_of
from caesar_agent.audit._files import (
    HTML_SUFFIXES,
    MARKDOWN_SUFFIXES,
    Section,
    files_named,
    markdown_sections,
    read_bytes,
    read_stream,
    text_of,
)
from caesar_agent.audit._findings import Audit, Finding

__all__ = [
    "HTML_SUFFIXES",
    "MARKDOWN_SUFFIXES",
    "Audit",
    "Document",
    "Finding",
    "Section",
    "aaudit_text",
    "audit_documents",
    "audit_text",
    "document_of",
    "files_named",
    "markdown_sections",
    "read_bytes",
    "read_stream",
    "text_of",
]
