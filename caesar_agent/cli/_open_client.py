"""The client that the settings on the command line describe."""

from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent.client import Caesar


def open_client(args: Namespace) -> Caesar:
    return Caesar(base_url=args.base_url, timeout=args.timeout)


def given(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the options that were given, so that the rest keep the library's defaults."""
    values = {name: getattr(args, name, None) for name in names}
    return {name: each for name, each in values.items() if each is not None and each is not False}


def index_directory(args: Namespace) -> str:
    """The index that the base URL names. Guessing one would fill an index that nothing reads."""
    with open_client(args) as client:
        base_url = client.base_url
    if not base_url.startswith("local:"):
        raise InvalidArgumentError(
            f"This command works on the embedded engine, but the base URL is {base_url}. "
            "Set CAESAR_BASE_URL=local: (or local:DIR), or pass --base-url local:"
        )
    return base_url.removeprefix("local:")
