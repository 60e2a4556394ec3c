"""`mcp`: the four tools, over the Model Context Protocol."""

import asyncio
from argparse import Namespace

from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_tracker import open_tracking
from caesar_agent.cli.mcp import build_server, serve_stdio


def mcp(args: Namespace) -> Exit:
    with open_tracking(args) as tracking:
        asyncio.run(serve_stdio(build_server(tracking)))
    return Exit.OK
