"""Which backend a component uses."""

from pydantic import SecretStr

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.client import Api, AsyncCaesar, Caesar, api_of
from caesar_agent.tracker import AsyncCitationTracker, CitationTracker, Tracking, tracking_of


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


def tracking_for(
    tracker: CitationTracker | AsyncCitationTracker | None,
    client: Caesar | AsyncCaesar | None,
    *,
    api_key: str | SecretStr | None,
    base_url: str | None,
) -> Tracking:
    """The tracker that was given, or else one in memory for the backend that was named."""
    if tracker is None:
        tracker = AsyncCitationTracker(client or Caesar(api_key, base_url), store=":memory:")
    tracking = tracking_of(tracker)
    named = shared_api(client, tracking, api_key=api_key, base_url=base_url)
    if named.backend != tracking.api.backend:
        raise InvalidArgumentError(
            f"The tracker has its own client, for {tracking.api.backend}. Leave out client, "
            "api_key and base_url, or give the tracker the client that you mean."
        )
    return tracking
