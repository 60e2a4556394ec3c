"""`RefreshReport`."""

from caesar_agent.adapters import public
from caesar_agent.documents import Outcomes


@public("llama_index.readers.caesar")
class RefreshReport(Outcomes):
    """What became of each page of an index, by its URL.

    Attributes:
        unchanged: Pages that say what the index holds.
        updated: Pages whose nodes were replaced.
        removed: Pages that are gone, and whose nodes were deleted.
        unreachable: Pages that cannot be read, each with the reason. Their nodes were kept.
        changed: Pages from other loaders that have changed or are gone, each with what was found.
            Their nodes were kept: load them again with that loader.
        unchecked: Pages from other loaders that could not be compared, each with the reason.
            A document that names no source is listed by its id.
    """
