"""The engine as an httpx transport: the client's requests never leave the process."""

import asyncio
from pathlib import Path

import httpx

from caesar_agent.engine.api._service import Call, Service

# A silent origin is given up early enough for the caller to learn that it was the origin.
_FETCH_SHARE = 0.8


class EngineTransport(httpx.BaseTransport, httpx.AsyncBaseTransport):
    """Answers requests to any host from the index in `directory`.

    Threads and event loops may share it. Once closed, it opens the index again when used.
    """

    def __init__(self, directory: Path) -> None:
        self._service = Service(directory)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        request.read()
        return self._respond(request)

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        await request.aread()
        return await asyncio.to_thread(self._respond, request)

    def close(self) -> None:
        self._service.close()

    async def aclose(self) -> None:
        await asyncio.to_thread(self.close)

    def _respond(self, request: httpx.Request) -> httpx.Response:
        timeout = request.extensions.get("timeout", {}).get("read")
        call = Call(
            request.method,
            request.url.path,
            request.content,
            session_id=request.headers.get("X-Session-ID"),
            seconds=timeout and timeout * _FETCH_SHARE,
            prefer=request.headers.get("Prefer", ""),
        )
        status, body = self._service.answer(call)
        return httpx.Response(status, content=body, headers={"Content-Type": "application/json"})
