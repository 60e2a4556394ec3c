"""The engine as an ASGI application."""

import logging
from collections.abc import Mapping

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from caesar_agent.engine._errors import LocalIndexError, RequestError
from caesar_agent.engine.api._access import AccessControl
from caesar_agent.engine.api._service import Call, Reply, Service, check_body_size, refusal

_log = logging.getLogger("caesar_agent.engine")


class App:
    """Every response has the rate-limit headers, and every refusal or fault an envelope."""

    def __init__(
        self, service: Service, gate: AccessControl, routes: Mapping[str, ASGIApp]
    ) -> None:
        self._service = service
        self._gate = gate
        self._routes = routes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, access = Request(scope, receive), None
        respond: ASGIApp
        try:
            self._gate.admit(request.headers)
            access = self._gate.access()
            body = await _body(request)
            if route := self._routes.get(scope["path"].removesuffix("/")):
                respond, receive = route, _replaying(body, receive)
            else:
                session_id = request.headers.get("x-session-id")
                call = Call(
                    request.method,
                    scope["path"],
                    body,
                    session_id,
                    access,
                    prefer=request.headers.get("prefer", ""),
                )
                respond = _response(await run_in_threadpool(self._answer, call))
        except RequestError as error:
            respond = _response(refusal(error))
        except ClientDisconnect:
            return
        limit = (access or self._gate.access())["rate_limit"]
        headers = {
            "X-RateLimit-Limit-RPS": str(limit["limit_rps"]),
            "X-RateLimit-Remaining": str(limit["remaining"]),
            "X-RateLimit-Reset": limit["reset_at"],
        }
        await respond(scope, receive, _with_headers(send, headers))

    def _answer(self, call: Call) -> Reply:
        try:
            return self._service.answer(call)
        except LocalIndexError as error:
            raise RequestError(503, "index_unavailable", str(error)) from error
        except Exception as error:
            _log.exception("A request to %s failed", call.path)
            raise RequestError(500, "internal_error", "The server's log has the cause.") from error


async def _body(request: Request) -> bytes:
    check_body_size(int(request.headers.get("content-length", 0)))
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        check_body_size(len(body))
    return bytes(body)


def _response(reply: Reply) -> Response:
    return Response(reply.body, reply.status, media_type="application/json")


def _replaying(body: bytes, receive: Receive) -> Receive:
    """Gives a route the body, which has been read already to check its size."""
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay


def _with_headers(send: Send, headers: Mapping[str, str]) -> Send:
    async def send_with_headers(message: Message) -> None:
        if message["type"] == "http.response.start":
            MutableHeaders(scope=message).update(headers)
        await send(message)

    return send_with_headers
