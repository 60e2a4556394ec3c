"""Which backend a component uses."""

from pydantic import SecretStr

from caesar_agent.client import Api, AsyncCaesar, Caesar, api_of
from caesar_agent.tracker import Tracking


def shared_api(
    client: Caesar | AsyncCaesar | None,
    tracking: Tracking | None,
    *,
    api_key: str | SecretStr | None = None,
    base_url: str | None = None,
) -> Api:
    """The backend that was named; failing that the tracker's, and then the environment's."""
    if tracking and client is None and not (api_key or base_url):
        return tracking.api
    return api_of(client, api_key=api_key, base_url=base_url)
