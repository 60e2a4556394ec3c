"""URLs as people type them, as Caesar identifies them, and as domain lists match them.

Hosts are read as a browser reads them. Fetch what `normalize_url` returns, never the raw text,
so that the host that was checked is the host that is contacted.
"""

import ipaddress
import re
import string
from collections.abc import Iterable
from urllib.parse import SplitResult, quote, unquote, unquote_to_bytes, urlsplit

from caesar_agent._core.errors import InvalidArgumentError

_DEFAULT_PORTS = {"http": 80, "https": 443}
_TRACKING = re.compile(r"(utm_[^=]*|fbclid|gclid|msclkid)(=|$)", re.IGNORECASE)
# In `localhost:8000/x`, what precedes the colon is a host and not a scheme.
_SCHEME = re.compile(r"([a-z][a-z0-9+.-]*):(?!\d+(?:[/?#]|$))", re.IGNORECASE)
_HOST = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*")
_DRIVE = re.compile(r"^/([A-Za-z])%3A(?=/|$)")
_PADDING = string.whitespace + "\u00a0\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
_UNRESERVED = frozenset(string.ascii_letters + string.digits + "-._~")
_LEFT_AS_TYPED = "%/?:@!$&'()*+,;=[]|^"


def normalize_url(text: str) -> str:
    """Turn what someone typed or pasted into an ASCII `http`, `https` or `file` URL.

    Without a scheme it is `https`, except on this machine, where servers rarely have a
    certificate. Nothing that the server might need is dropped. Raises `InvalidArgumentError`.
    """
    return _parse(text).geturl()


def canonical_url(url: str) -> str:
    """The one spelling that all URLs of a document share.

    It has no fragment, tracking parameters, credentials, default port or trailing slash.
    """
    parts = _parse(url)
    if parts.scheme == "file":
        return parts._replace(path=parts.path.rstrip("/") or "/", fragment="").geturl()
    address = parts.netloc.rpartition("@")[2].removesuffix(f":{_DEFAULT_PORTS[parts.scheme]}")
    path = _without_dot_segments(_settle_escapes(parts.path)).rstrip("/") or "/"
    pairs = _settle_escapes(parts.query).split("&")
    query = "&".join(pair for pair in pairs if pair and not _TRACKING.match(pair))
    return SplitResult(parts.scheme, address, path, query, "").geturl()


def domain_of(url_or_domain: str) -> str:
    """The host, in lower-case ASCII and without its port; empty for a file.

    `*.example.org` and `.example.org` mean `example.org`. Raises `InvalidArgumentError`.
    """
    text = _trim(url_or_domain).removeprefix("*.").removeprefix(".")
    if _as_address(text):
        return str(_as_address(text))
    parts = _parse(text)
    return "" if parts.scheme == "file" else parts.hostname or ""


def matches_domain(url: str, domains: Iterable[str]) -> bool:
    """Whether the URL's host is one of the domains or lies under one.

    As in Caesar's source policy, a domain's leading `www.` is ignored. A file, or text that is
    no URL, is in no domain. A bad entry in `domains` raises.
    """
    entries = [domains] if isinstance(domains, str) else domains
    wanted = [re.sub(r"^www\.(?=.+\.)", "", domain_of(each)) for each in entries]
    try:
        host = domain_of(url)
    except InvalidArgumentError:
        return False
    if not host:
        return False
    return host in wanted or (
        not _as_address(host) and any(host.endswith(f".{domain}") for domain in wanted)
    )


def _trim(text: str) -> str:
    if not isinstance(text, str):
        raise InvalidArgumentError(f"A URL must be text, not {type(text).__name__}.")
    text = text.strip(_PADDING)
    if text.startswith("<") and text.endswith(">"):
        text = text[1:-1].strip(_PADDING)
    return re.sub(r"[\t\r\n]", "", text)


def _parse(typed: str) -> SplitResult:
    text = _trim(typed)
    match = _SCHEME.match(text)
    scheme, rest = (match[1].lower(), text[match.end() :]) if match else ("", text)
    try:
        if scheme == "file":
            return _parse_file(rest)
        if scheme and scheme not in _DEFAULT_PORTS:
            raise ValueError("only http, https and file URLs can be read")
        return _parse_web(scheme, rest)
    except ValueError as error:
        shown = re.sub(r"[^/]*@", "", text)[:200]  # A password has no place in an error.
        raise InvalidArgumentError(f"{shown!r} is not a usable URL: {error}.") from None


def _parse_file(rest: str) -> SplitResult:
    """Spell the URL as `Path.as_uri` does."""
    if re.match(r"(//)?[A-Za-z]:[/\\]", rest):
        rest = "/" + rest.lstrip("/")
    if re.match(r"/+[A-Za-z]:\\", rest):
        rest = rest.replace("\\", "/")
    parts = urlsplit(f"file:{rest}")
    if not parts.path.startswith("/"):
        raise ValueError("a file URL needs an absolute path, as in file:///home/me/notes.md")
    raw = unquote_to_bytes(parts.path.encode(errors="surrogateescape"))
    host = "" if parts.netloc.lower() == "localhost" else parts.netloc.lower()
    return SplitResult("file", host, _DRIVE.sub(r"/\1:", quote(raw)), "", _escape(parts.fragment))


def _parse_web(scheme: str, rest: str) -> SplitResult:
    rest, _, fragment = rest.partition("#")
    rest, _, query = rest.partition("?")
    rest = rest.replace("\\", "/")
    if not (scheme and rest.startswith("//")) and re.match(r"/(?!/)|///", rest):
        raise ValueError("it names no host")
    authority, slash, path = rest.removeprefix("//").partition("/")
    userinfo, at, address = authority.rpartition("@")
    host, port = _split_address(address)
    netloc = quote(userinfo, safe="%:!$&'()*+,;=") + at + host + port
    scheme = scheme or ("http" if _is_this_machine(host) else "https")
    return SplitResult(scheme, netloc, _escape(slash + path), _escape(query), _escape(fragment))


def _split_address(address: str) -> tuple[str, str]:
    """The host, and the port with its colon."""
    match = re.fullmatch(r"(\[[^\]]*\]|[^:]*)(?::([0-9]{0,5}))?", address)
    if not match or int(match[2] or 0) > 65535:
        raise ValueError("its port is not a number up to 65535")
    return _ascii_host(match[1]), f":{int(match[2])}" if match[2] else ""


def _ascii_host(host: str) -> str:
    if host.startswith("[") and host.endswith("]"):
        return f"[{ipaddress.IPv6Address(host[1:-1])}]"
    host = unquote(host)
    if not host.isascii():
        # The standard library's codec is IDNA 2003, which sends `faß.de` to `fass.de`.
        import idna

        host = idna.encode(host, uts46=True).decode()
    host = host.lower().removesuffix(".")
    if not host:
        raise ValueError("it names no host")
    if not _HOST.fullmatch(host) or len(host) > 253 or max(map(len, host.split("."))) > 63:
        raise ValueError("its host is not a valid name")
    return host


def _as_address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return None


def _is_this_machine(host: str) -> bool:
    address = _as_address(host)
    return address.is_loopback if address else host.rpartition(".")[2] == "localhost"


def _escape(part: str) -> str:
    return re.sub(r"%(?![0-9A-Fa-f]{2})", "%25", quote(part, safe=_LEFT_AS_TYPED))


def _settle_escapes(part: str) -> str:
    """Make `%7e`, `%7E` and `~` one spelling, as RFC 3986 allows."""

    def settle(match: re.Match[str]) -> str:
        character = chr(int(match[1], 16))
        return character if character in _UNRESERVED else match[0].upper()

    return re.sub(r"%([0-9A-Fa-f]{2})", settle, part)


def _without_dot_segments(path: str) -> str:
    kept: list[str] = []
    for segment in path.split("/")[1:]:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    return "/" + "/".join(kept)
