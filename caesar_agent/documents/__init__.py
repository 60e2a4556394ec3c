"""Loading, checking and refreshing a framework's documents, in no framework's types."""

from caesar_agent.documents._backend import shared_api
from caesar_agent.documents._domains import DomainLimits, search_within
from caesar_agent.documents._hits import Hit, hits_of
from caesar_agent.documents._loading import load_page, obstruction_of
from caesar_agent.documents._metadata import page_metadata, result_metadata

__all__ = [
    "DomainLimits",
    "Hit",
    "hits_of",
    "load_page",
    "obstruction_of",
    "page_metadata",
    "result_metadata",
    "search_within",
    "shared_api",
]
