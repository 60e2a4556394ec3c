"""Runs a parser in a process of its own, which unlike a thread can be capped and stopped."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from typing import Any

from caesar_agent.engine import _limits
from caesar_agent.engine._errors import RefusedError, UnreadableError


def run_isolated(arguments: list[str], data: bytes) -> dict[str, Any]:
    """Give `data` to Python run with these arguments, and return the JSON that it prints."""
    with subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    ) as process:
        _cap_memory(process.pid)
        try:
            output, _ = process.communicate(data, _limits.PARSE_SECONDS)
        except subprocess.TimeoutExpired:
            raise RefusedError(
                f"it takes longer to parse than the limit of {_limits.PARSE_SECONDS:g} s; split it"
            ) from None
        finally:
            process.kill()
    if process.returncode:
        raise UnreadableError(
            "it is damaged, or needs more memory than the limit of "
            f"{_limits.MAX_PARSE_MEMORY // _limits.MIB:,} MiB"
        )
    found: dict[str, Any] = json.loads(output)
    return found


def _cap_memory(pid: int) -> None:
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # A lower limit is already in force.
            resource.prlimit(pid, resource.RLIMIT_AS, (_limits.MAX_PARSE_MEMORY,) * 2)
