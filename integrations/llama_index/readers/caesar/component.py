"""The base of the components that are pydantic models. The sibling packages share it."""

from typing import Any

from llama_index.core.schema import BaseComponent
from pydantic import BaseModel

LOGGER_NAME = "caesar_agent.llama_index"


class Component(BaseComponent):
    """Keeps its client in private attributes, where no dump or repr shows it."""

    def __getstate__(self) -> dict[str, Any]:
        # LlamaIndex would delete from the living object whatever it cannot pickle.
        return BaseModel.__getstate__(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # LlamaIndex would call `__init__` with the fields alone, and so lose the private ones.
        # The defaults stand in for the settings that an older pickle lacks.
        defaults = BaseModel.__getstate__(self.model_construct())
        parts = ("__dict__", "__pydantic_private__")
        BaseModel.__setstate__(self, state | {each: defaults[each] | state[each] for each in parts})
