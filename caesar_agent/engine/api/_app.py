"""The engine as an ASGI application."""

import logging

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import Receive, Scope, Send

from caesar_agent.engine._errors import LocalIndexError, RequestError
from caesar_agent.engine.api._access import AccessControl
from caesar_agent.engine.api._service import Call, Reply, Service, check_body_size, refusal

_log = logging.getLogger("caesar_agent.engine")


class App:
    """Every response, even that to a fault of ours, has an envelope and the rate-limit headers."""

    def __init__(self, service: Service, gate: AccessControl) -> None:
        self._service = service
        self._gate = gate

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, access = Request(scope, receive), None
        try:
            self._gate.admit(request.headers)
            access = self._gate.access()
            session_id = request.headers.get("x-session-id")
            call = Call(request.method, scope["path"], await _body(request), session_id, access)
            answer = await run_in_threadpool(self._answer, call)
        except RequestError as error:
            answer = refusal(error)
        except ClientDisconnect:
            return
        limit = (access or self._gate.access())["rate_limit"]
        headers = {
            "X-RateLimit-Limit-RPS": str(limit["limit_rps"]),
            "X-RateLimit-Remaining": str(limit["remaining"]),
            "X-RateLimit-Reset": limit["reset_at"],
        }
        await Response(answer.body, answer.status, headers, "application/json")(
            scope, receive, send
        )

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
