"""`serve`: the embedded engine over HTTP, and its tools over MCP at `/mcp`."""

import os
from argparse import Namespace
from typing import TYPE_CHECKING

from caesar_agent import engine
from caesar_agent._core.errors import MissingExtraError
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._open_client import given, index_directory
from caesar_agent.cli._open_tracker import open_tracking
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line
from caesar_agent.engine.fetch._addresses import is_loopback
from caesar_agent.tracker import Tracking

if TYPE_CHECKING:
    from mcp.server import Server
    from starlette.types import Receive, Scope, Send


def serve(args: Namespace) -> Exit:
    directory = index_directory(args)
    options = given(args, ("host", "port", "rate_limit", "allowed_hosts"))
    options["api_key"] = os.environ.get("CAESAR_API_KEY")
    # Other machines get at a citation store only if it was named for this server.
    citing = bool(args.store) or (is_loopback(args.host) and not args.allowed_hosts)
    with (
        open_tracking(args) as tracking,
        engine.serve(directory, routes={"/mcp": _McpRoute(tracking, citing)}, **options) as server,
    ):
        if args.json:
            output.print_json({"base_url": server.url})
        else:
            output.show([Line([f"Serving {directory} at ", (server.url, "cyan")], wrap=False)])
        output.note("Press Ctrl-C to stop.")
        server.wait()
    return Exit.OK


class _McpRoute:
    """Imports the SDK at the first request, so that `serve` starts fast, and also without it."""

    def __init__(self, tracking: Tracking, citing: bool) -> None:
        self._tracking = tracking
        self._citing = citing
        self._server: Server | None = None

    async def __call__(self, scope: "Scope", receive: "Receive", send: "Send") -> None:
        from starlette.responses import PlainTextResponse

        if scope["method"] != "POST":  # The protocol's way to say that there is no event stream.
            refusal = PlainTextResponse("Send MCP messages by POST.", 405, {"Allow": "POST"})
            return await refusal(scope, receive, send)
        try:
            from caesar_agent.cli.mcp import answer_http, build_server
        except MissingExtraError as error:
            return await PlainTextResponse(str(error), 501)(scope, receive, send)
        self._server = self._server or build_server(self._tracking, citing=self._citing)
        return await answer_http(self._server, scope, receive, send)
