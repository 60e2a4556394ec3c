"""What the user is told when a command fails."""

import re
import sys
import traceback

from caesar_agent import client
from caesar_agent._core.errors import CaesarError
from caesar_agent.cli._exits import Exit
from caesar_agent.cli.terminal._stream import Line, Terminal

# The first match wins.
_CODES: dict[type[Exception], Exit] = {
    client.AuthenticationError: Exit.AUTHENTICATION,
    client.PermissionDeniedError: Exit.AUTHENTICATION,
    client.RequestTimeoutError: Exit.TIMEOUT,
    client.BadRequestError: Exit.BAD_INPUT,
    client.APIError: Exit.API_ERROR,
    client.TransportError: Exit.API_ERROR,
    client.ContentUnavailableError: Exit.API_ERROR,
    CaesarError: Exit.BAD_INPUT,
    OSError: Exit.BAD_INPUT,
    MemoryError: Exit.BAD_INPUT,
}
# The library names its arguments; each option is named after the argument that it sets.
_ARGUMENT = re.compile(r"^[a-z]+(_[a-z]+)+(?= must be )")


def explain(error: Exception) -> Exit:
    """Say what went wrong, and return the exit code for it."""
    terminal = Terminal(sys.stderr)
    code = next((code for kind, code in _CODES.items() if isinstance(error, kind)), Exit.BUG)
    if code is Exit.BUG:
        terminal.page("".join(traceback.format_exception(error)))
        message = "This is a bug in caesar-agent. Please report it, with the lines above."
    elif isinstance(error, MemoryError):
        traceback.clear_frames(error.__traceback__)  # They hold what filled it.
        message = "Memory ran out. Allow the command more, or split the page or the file."
    else:
        message = _ARGUMENT.sub(lambda name: f"--{name[0].replace('_', '-')}", str(error))
    terminal.show([Line([message], [("error: ", "bold red")], wrap=False)])
    return code
