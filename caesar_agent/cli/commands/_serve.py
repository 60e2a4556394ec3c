"""`serve`: the embedded engine over HTTP."""

import os
from argparse import Namespace

from caesar_agent import engine
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_client import given, index_directory
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line


def serve(args: Namespace) -> Exit:
    directory = index_directory(args)
    options = given(args, ("host", "port", "rate_limit", "allowed_hosts"))
    with engine.serve(directory, api_key=os.environ.get("CAESAR_API_KEY"), **options) as server:
        if args.json:
            output.print_json({"base_url": server.url})
        else:
            output.show([Line([f"Serving {directory} at ", (server.url, "cyan")], wrap=False)])
        output.note("Press Ctrl-C to stop.")
        server.wait()
    return Exit.OK
