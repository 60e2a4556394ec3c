"""What a site may expect of a robot: its robots.txt is obeyed, and it gets a pause."""

import threading
import time
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from caesar_agent._core.decoding import decode
from caesar_agent._core.extras import needs_extra
from caesar_agent.engine._errors import (
    GoneError,
    OutageError,
    RefusedError,
    SourceError,
    UnreadableError,
)
from caesar_agent.engine._limits import MAX_CRAWL_DELAY
from caesar_agent.engine.fetch._addresses import is_loopback, origin_of
from caesar_agent.engine.fetch._web import USER_AGENT, Web

if TYPE_CHECKING:
    from protego import Protego

DEFAULT_PAUSE = 0.5
_ROBOTS_BYTES = 512_000  # What RFC 9309 asks a robot to read.


class DisallowedError(RefusedError):
    """The site's robots.txt does not allow the page."""


class Politeness:
    """Remembers, for one `add`, each origin's rules and each host's last request."""

    def __init__(self, web: Web, pause: float | None) -> None:
        self._web = web
        self._pause = pause
        self._lock = threading.RLock()
        self._rules: dict[str, Protego | SourceError] = {}
        self._last_request: dict[str, float] = {}

    def wait(self, url: str) -> None:
        """Sleep until it is this host's turn again."""
        host = urlsplit(url).hostname or ""
        pause = self._pause
        if pause is None:
            pause = 0.0 if is_loopback(host) else DEFAULT_PAUSE
        rules = self._rules.get(origin_of(url))
        if rules and not isinstance(rules, SourceError):
            pause = max(pause, min(rules.crawl_delay(USER_AGENT) or 0, MAX_CRAWL_DELAY))
        with self._lock:
            if pause and host in self._last_request:
                time.sleep(max(0.0, self._last_request[host] + pause - time.monotonic()))
            self._last_request[host] = time.monotonic()

    def permit(self, url: str) -> None:
        """Raise unless the origin's robots.txt allows the URL."""
        if not self._rules_for(url).can_fetch(url, USER_AGENT):
            raise DisallowedError("the site's robots.txt does not allow it")

    def sitemaps(self, url: str) -> list[str]:
        return list(self._rules_for(url).sitemaps)

    def _rules_for(self, url: str) -> "Protego":
        origin = origin_of(url)
        with self._lock:
            if origin not in self._rules:
                self._rules[origin] = self._fetch_rules(origin)
        rules = self._rules[origin]
        if isinstance(rules, SourceError):
            raise rules.with_traceback(None)
        return rules

    def _fetch_rules(self, origin: str) -> "Protego | SourceError":
        """As RFC 9309 has it, a missing file allows everything and an outage nothing."""
        with needs_extra("local", "Crawling"):
            from protego import Protego
        self.wait(origin)
        try:
            body = self._web.fetch(f"{origin}/robots.txt").body or b""
        except (GoneError, UnreadableError):
            body = b""
        except (OutageError, RefusedError) as error:
            return type(error)(f"the site's robots.txt cannot be read: {error}")
        return Protego.parse(decode(body[:_ROBOTS_BYTES]))
