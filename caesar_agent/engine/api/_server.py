"""Serves an index over HTTP, from a thread of its own."""

import os
import socket
import threading
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Self

from caesar_agent._core.errors import InvalidArgumentError
from caesar_agent._core.extras import needs_extra
from caesar_agent._core.public import public
from caesar_agent.engine._index import index_directory
from caesar_agent.engine.api._access import AccessControl
from caesar_agent.engine.fetch._addresses import is_loopback

if TYPE_CHECKING:
    import uvicorn
    from starlette.types import ASGIApp

    from caesar_agent.engine.api._service import Service


@public("caesar_agent.engine")
class Server:
    """A running server. `serve` starts one.

    Attributes:
        url: Its base URL.
        port: The port that it really got.
    """

    def __init__(
        self, server: "uvicorn.Server", listener: socket.socket, service: "Service"
    ) -> None:
        host, port = listener.getsockname()[:2]
        self.port: int = port
        self.url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
        self._server = server
        self._stopped = threading.Event()
        threading.Thread(
            target=self._run, args=(listener, service), name="caesar-serve", daemon=True
        ).start()

    def wait(self) -> None:
        """Block until `close` is called from another thread, or Ctrl-C is pressed."""
        while not self._stopped.wait(0.2):  # On Windows, an endless wait cannot be interrupted.
            pass

    def close(self) -> None:
        """Finish the requests that are under way, and stop."""
        self._server.should_exit = True
        self.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exc_info: object) -> None:
        self.close()

    def _run(self, listener: socket.socket, service: "Service") -> None:
        try:
            self._server.run([listener])
        finally:
            listener.close()
            service.close()
            self._stopped.set()


@public("caesar_agent.engine")
def serve(
    directory: str | os.PathLike[str] | None = None,
    *,
    host: str = "127.0.0.1",
    port: int = 0,
    api_key: str | None = None,
    rate_limit: int = 100,
    allowed_hosts: Iterable[str] = (),
    routes: Mapping[str, "ASGIApp"] | None = None,
) -> Server:
    """Start serving an index over HTTP, and return at once.

    Args:
        directory: The index. By default, the one that the base URL `local:` names.
        host: The address to listen on. Any but loopback needs `api_key`.
        port: The port. 0 takes any free one.
        api_key: The key that callers must send.
        rate_limit: How many requests a second are answered.
        allowed_hosts: Further names by which the server may be called.
        routes: ASGI applications by their path, to serve behind the same checks and limits.
    """
    with needs_extra("local", "Serving an index"):
        import uvicorn

        from caesar_agent.engine.api._app import App
        from caesar_agent.engine.api._service import Service
    api_key = (api_key or "").strip() or None
    if api_key is None and not is_loopback(host):
        raise InvalidArgumentError(
            f"Serving on {host!r} would open the index to other machines, so it needs an API key. "
            "Set one, or serve on 127.0.0.1."
        )
    if rate_limit < 1:
        raise InvalidArgumentError(f"rate_limit must be at least 1, not {rate_limit}.")
    names = [allowed_hosts] if isinstance(allowed_hosts, str) else allowed_hosts
    service = Service(index_directory(directory))
    try:
        service.open()
        listener = _listen(host, port)
    except BaseException:
        service.close()
        raise
    config = uvicorn.Config(
        App(service, AccessControl(host, api_key, rate_limit, names), routes or {}),
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )
    return Server(uvicorn.Server(config), listener, service)


def _listen(host: str, port: int) -> socket.socket:
    """Listen before the server's thread starts, so that no early caller is refused."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host.strip("[]"), port), family=family)
    except (OSError, OverflowError) as error:
        raise InvalidArgumentError(
            f"Cannot listen on {host}, port {port} ({error}). Choose another address or port."
        ) from error
    # Accepted connections inherit this. Without it, each response waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
