"""Tells a page that moved from a page that was replaced by a login form or a home page."""

import re
from urllib.parse import unquote, urlsplit

from caesar_agent._core.urls import canonical_url
from caesar_agent.engine._errors import GoneError, UnreadableError
from caesar_agent.engine.fetch._web import Fetched

_WALL = re.compile(
    r"[/.](log[-_]?[io]n|sign[-_]?(in|on|up)|wp-login|sso|auth|oauth2?|authorize|saml|consent"
    r"|captcha|paywall|subscribe|maintenance)(?=[/.]|$)",
    re.I,
)
_NOT_FOUND = re.compile(r"/(404|(page[-_]?)?not[-_]?found)(\.\w+)?$", re.I)
_INDEX = re.compile(r"/(index|default|home)(\.\w+)?$", re.I)
_LOCALE = re.compile(r"(/[a-z]{2}([-_][a-z]{2})?)?", re.I)


def check_landing(asked: str, fetched: Fetched, *, asks_for_password: bool, known: bool) -> None:
    """Raise if the redirects from `asked` ended on something other than that page."""
    start, end = urlsplit(canonical_url(asked)), urlsplit(canonical_url(fetched.url))
    start_path, end_path = (_INDEX.sub("", part.path).rstrip("/") for part in (start, end))
    if start_path == end_path and start.query == end.query and start.netloc == end.netloc:
        return
    shown = end._replace(query="").geturl()
    moved = start_path.rpartition("/")[2] != end_path.rpartition("/")[2]
    returns_here = bool(start_path) and start_path in unquote(end.query)
    looks_walled = _WALL.search(f"/{end.netloc}{end.path}") and not _WALL.search(start.geturl())
    if moved and (looks_walled or asks_for_password or returns_here):
        raise UnreadableError(f"it redirects to a login or other wall at {shown}")

    was_home = _LOCALE.fullmatch(start_path) and not start.query
    # The first time, a link to another site's front page is simply that site's address.
    is_home = (
        _LOCALE.fullmatch(end_path) and not end.query and (known or start.netloc == end.netloc)
    )
    if (is_home and not was_home) or (moved and _NOT_FOUND.search(end.path)):
        error = GoneError if fetched.moved_for_good and known else UnreadableError
        raise error(f"it redirects to the home page or an error page, {shown}, not to the page")
