"""The cookies of one chain of redirects. They are never stored, nor sent with another fetch."""

from email.message import Message
from http.cookiejar import CookieJar, DefaultCookiePolicy
from types import SimpleNamespace
from typing import Any
from urllib.request import Request


class Cookies:
    def __init__(self) -> None:
        # As in browsers, a cookie with no `Domain` goes back only to the host that set it.
        strict = DefaultCookiePolicy.DomainStrictNonDomain
        self._jar = CookieJar(DefaultCookiePolicy(strict_ns_domain=strict))

    def take(self, url: str, set_cookie: list[str]) -> None:
        """Keep what the `Set-Cookie` headers of the answer from `url` may set."""
        headers = Message()
        for value in set_cookie:
            headers["Set-Cookie"] = value
        response: Any = SimpleNamespace(info=lambda: headers)
        self._jar.extract_cookies(response, Request(url))

    def header(self, url: str) -> str | None:
        """The `Cookie` header for a request to `url`, if any cookie is due."""
        request = Request(url)
        self._jar.add_cookie_header(request)
        return request.get_header("Cookie")
