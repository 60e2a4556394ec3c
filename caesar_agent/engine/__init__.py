"""The embedded engine: Caesar's API over your own files and pages, with no key.

Fill an index with `LocalIndex`, and search it with a client whose `base_url` is `local:DIR`.
"""

from caesar_agent.engine._errors import LocalIndexError
from caesar_agent.engine._index import LocalIndex
from caesar_agent.engine.api._server import Server, serve
from caesar_agent.engine.ingest._report import AddFailure, AddReport
from caesar_agent.engine.storage._sources import Source

__all__ = ["AddFailure", "AddReport", "LocalIndex", "LocalIndexError", "Server", "Source", "serve"]
