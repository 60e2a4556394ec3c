"""The `caesar-agent` command.

`_command_table` declares every command and names the function that runs it. That function's module
is imported only then, so `--help` loads nothing but argparse.
"""

from caesar_agent.cli._main import main

__all__ = ["main"]
