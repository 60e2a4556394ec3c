"""The arguments that all components share, and the settings that each run brings."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from langchain_core.runnables import RunnableConfig
from pydantic import BaseModel, SecretStr

from caesar_agent import (
    AsyncCaesar,
    AsyncCitationTracker,
    Caesar,
    CitationTracker,
    InvalidArgumentError,
)
from caesar_agent.client import check_search_options

Client: TypeAlias = Caesar | AsyncCaesar
Tracker: TypeAlias = CitationTracker | AsyncCitationTracker
Key: TypeAlias = str | SecretStr

_COLLECTION_KEY = "caesar_collection"


def as_fields(model: type[BaseModel], given: Mapping[str, Any]) -> dict[str, Any]:
    """Sort keyword arguments into the model's fields, and `search_options` for all the rest.

    The options are checked here, since pydantic would wrap our error in its own.
    """
    fields = {name: value for name, value in given.items() if name in model.model_fields}
    # LangChain rebuilds a configurable component from its `__dict__`, caches and all.
    others = {k: v for k, v in given.items() if k not in fields and not k.startswith("_")}
    options = {**fields.get("search_options", {}), **others}
    check_search_options(options)
    return {**fields, "search_options": options}


def collection_of(config: RunnableConfig, key: str | None) -> str | None:
    """The run's collection, or `None` for the tracker's own.

    A key that the developer named must be there: falling back would mix up their tenants.
    """
    value = config.get("configurable", {}).get(key or _COLLECTION_KEY)
    if value is None and key:
        raise InvalidArgumentError(
            f"This run names no collection. Pass config={{'configurable': {{{key!r}: ...}}}}."
        )
    return None if value is None else str(value)
