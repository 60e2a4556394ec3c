"""The engine as an httpx transport: the client's requests never leave the process."""

import asyncio
from pathlib import Path

import httpx

from caesar_agent.engine._service import Call, Service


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
        call = Call(
            request.method,
            request.url.path,
            request.content,
            session_id=request.headers.get("X-Session-ID"),
            seconds=request.extensions.get("timeout", {}).get("read"),
        )
        status, body = self._service.answer(call)
        return httpx.Response(status, content=body, headers={"Content-Type": "application/json"})
