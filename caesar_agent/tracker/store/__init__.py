"""The citation store, on SQLite or PostgreSQL. All SQL lives in this package."""

from caesar_agent.tracker.store._location import missing_store
from caesar_agent.tracker.store._store import Store
from caesar_agent.tracker.store._transfer import Entry, Item, Text, dump, load

__all__ = ["Entry", "Item", "Store", "Text", "dump", "load", "missing_store"]
