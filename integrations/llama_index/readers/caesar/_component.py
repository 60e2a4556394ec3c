"""What the components that are pydantic models have in common."""

from typing import Any

from llama_index.core.schema import BaseComponent
from pydantic import BaseModel, SecretStr

from caesar_agent.client import Api, AsyncCaesar, Caesar, api_of
from caesar_agent.tracker import Tracking


class Component(BaseComponent):
    """Keeps its client in private attributes, where no dump or repr shows it."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        # LlamaIndex would call `__init__` with the fields alone, and so lose the private ones.
        BaseModel.__setstate__(self, state)


def api_for(
    tracking: Tracking | None,
    client: Caesar | AsyncCaesar | None,
    api_key: str | SecretStr | None,
    base_url: str | None,
) -> Api:
    """A component that was given only a tracker uses the tracker's client."""
    if tracking and not (client or api_key or base_url):
        return tracking.api
    return api_of(client, api_key=api_key, base_url=base_url)
