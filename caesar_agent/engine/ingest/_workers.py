"""Processes that parse documents. Unlike threads, they can be capped, stopped, and run at once.

`multiprocessing` is not used because it would import the user's script again in each process.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, Self, TypeAlias, TypeVar, cast

from caesar_agent.engine import _limits
from caesar_agent.engine._errors import RefusedError, UnreadableError

T = TypeVar("T")
_Process: TypeAlias = subprocess.Popen[bytes]


class Workers:
    """Starts a process when a call finds none idle, and keeps it until closed."""

    def __init__(self) -> None:
        self.in_bulk = False  # Whether there is so much to parse that all of it should come here.
        self._idle: SimpleQueue[_Process] = SimpleQueue()

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """Call a module-level function in a worker, within the limits on time and memory."""
        try:
            process = self._idle.get_nowait()
        except Empty:
            process = _start()
        try:
            result, error = _exchange(process, (function, arguments))
        except BaseException:
            _stop(process)
            raise
        self._idle.put(process)
        if error:
            raise error
        return cast("T", result)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        while not self._idle.empty():
            _stop(self._idle.get())


def work() -> None:
    """A worker's whole life. It ends when its input closes, or when memory runs out."""
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # A lower limit is already in force.
            resource.setrlimit(resource.RLIMIT_AS, (_limits.MAX_PARSE_MEMORY,) * 2)
    while True:
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            _send(sys.stdout.buffer, (function(*arguments), None))
        except MemoryError:
            return
        except Exception as error:
            _send(sys.stdout.buffer, (None, error))


def _start() -> _Process:
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import work; work()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
    )


def _exchange(process: _Process, job: object) -> Any:
    overdue = threading.Event()

    def give_up() -> None:
        overdue.set()
        process.kill()

    timer = threading.Timer(_limits.PARSE_SECONDS, give_up)
    timer.start()
    try:
        _send(cast("IO[bytes]", process.stdin), job)
        return pickle.load(cast("IO[bytes]", process.stdout))
    except (OSError, EOFError, pickle.UnpicklingError):
        if overdue.is_set():
            raise RefusedError(
                f"it takes longer to parse than the limit of {_limits.PARSE_SECONDS:g} s; split it"
            ) from None
        raise UnreadableError(
            "it is damaged, or needs more memory than the limit of "
            f"{_limits.MAX_PARSE_MEMORY // _limits.MIB:,} MiB"
        ) from None
    finally:
        timer.cancel()


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()


def _stop(process: _Process) -> None:
    process.kill()
    with suppress(OSError), process:  # Closes the pipes, and waits.
        pass
