"""Runs one command, and turns however it ends into a message and an exit code."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pkgutil import resolve_name

from caesar_agent.cli._argument_parser import parse
from caesar_agent.cli._exits import Exit

_GRACE_SECONDS = 1.5


def main(argv: Sequence[str] | None = None) -> int:
    """Run `caesar-agent` with these arguments, or the process's, and return its exit code."""
    try:
        with _prompt_interrupts(owns_process=argv is None):
            code = _run(sys.argv[1:] if argv is None else argv)
            sys.stdout.flush()
            return code
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:
        _drop_unwritten_output()
        if argv is None:
            sys.unraisablehook = _ignore_closed_pipe
        return Exit.CLOSED_PIPE
    except Exception as error:
        from caesar_agent.cli._failures import explain

        _drop_unwritten_output()
        return explain(error)


def _run(argv: Sequence[str]) -> int:
    try:
        command, args = parse(argv)
    except SystemExit as stop:  # argparse has printed the help, or what is wrong.
        return int(stop.code or 0)
    code: int = resolve_name(f"{__package__}.{command.function}")(args)
    return code


@contextmanager
def _prompt_interrupts(*, owns_process: bool) -> Iterator[None]:
    """Give Ctrl-C a moment to clean up, but do not wait for a thread that hangs on a socket.

    Leaving abruptly is safe, since every write to the store or the index is a transaction.
    """
    deadline = threading.Timer(_GRACE_SECONDS, os._exit, [Exit.INTERRUPTED])
    deadline.daemon = True

    def interrupt(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # A second Ctrl-C does not wait at all.
        deadline.start()
        raise KeyboardInterrupt

    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        # Python's exit waits for threads too, such as the one in which the MCP SDK reads stdin.
        if not (owns_process and deadline.is_alive()):
            deadline.cancel()
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _ignore_closed_pipe(event: "sys.UnraisableHookArgs") -> None:
    """From Python 3.13, a file that fails to flush as it is collected says so.

    The MCP SDK writes through its own copy of standard output, which we cannot reach.
    """
    if not isinstance(event.exc_value, BrokenPipeError):
        sys.__unraisablehook__(event)


def _drop_unwritten_output() -> None:
    """Python would try to flush it once more as it exits, and complain of the failure."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
