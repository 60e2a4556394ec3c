"""Options that several commands share, and the longer lists of those that one command has."""

import re
from argparse import ArgumentTypeError
from typing import Any, NamedTuple

_SECONDS = {"s": 1, "m": 60, "h": 3_600, "d": 86_400, "w": 604_800}


class Argument(NamedTuple):
    """What `ArgumentParser.add_argument` is called with."""

    name: str
    keywords: dict[str, Any]


def argument(name: str, metavar: str, text: str, **keywords: Any) -> Argument:
    return Argument(name, {"metavar": metavar, "help": text, **keywords})


def switch(name: str, text: str) -> Argument:
    return Argument(name, {"action": "store_true", "help": text})


def age(text: str) -> float:
    """`90s`, `15m`, `12h`, `1d`, `2w` or `1d12h`, in seconds. Only 0 needs no unit."""
    part = r"(\d+(?:\.\d+)?)\s*([smhdw])\s*"
    spelled = text.strip().lower()
    if not re.fullmatch(f"0|({part})+", spelled):
        raise ArgumentTypeError(f"{text!r} is not an age such as 90s, 15m, 12h, 1d or 2w")
    return sum(float(number) * _SECONDS[unit] for number, unit in re.findall(part, spelled))


def _listed(name: str, metavar: str, text: str) -> Argument:
    """An option that may be repeated, or hold several values with commas between them."""

    def values(given: str) -> list[str]:
        return [each.strip() for each in given.split(",")]

    return argument(name, f"{metavar},...", text, action="extend", type=values)


SETTINGS = (
    argument("--base-url", "URL", "the API; local: or local:DIR needs no key (CAESAR_BASE_URL)"),
    argument("--store", "STORE", "a SQLite path or a PostgreSQL URL (CAESAR_STORE)"),
    argument("--collection", "NAME", "the part of the store to use"),
    argument("--timeout", "SECONDS", "for each request (default: 30)", type=float, default=30.0),
    switch("--json", "print the result as JSON"),
)

JUDGING = (
    switch("--nli", "let an NLI model judge support and rewordings (needs the nli extra)"),
    argument("--nli-model", "MODEL", "the same, with this Hugging Face model or folder"),
)
CHECKING = (
    *JUDGING,
    argument("--max-capture-age", "AGE", "trust no older capture (default: 30d)", type=age),
)

ADDING = (
    switch("--crawl", "follow each URL's links, within its folder"),
    switch("--sitemap", "add the pages in the sitemap at each URL, or in its site's"),
    argument("--max-pages", "N", "for each crawl or sitemap (default: 1000)", type=int),
    argument("--max-depth", "N", "how many links deep a crawl goes (default: 5)", type=int),
    argument("--pause", "SECONDS", "between requests to one host (default: 0.5)", type=float),
)

SEARCHING = (
    argument(
        "--format",
        "FORMAT",
        "ids_only, compact, standard (the default) or full",
        choices=("ids_only", "compact", "standard", "full"),
        type=str.lower,
        dest="verbosity",
    ),
    argument("--max-results", "N", "from 1 to 50", type=int),
    argument("--mode", "MODE", "fast, standard or research"),
    argument("--search-queries", "QUERY", "a rewrite of the query; repeatable", action="append"),
    _listed("--include-domains", "DOMAIN", "only results from these"),
    _listed("--exclude-domains", "DOMAIN", "no results from these"),
    argument("--published-after", "DATE", "such as 2026-01-31"),
    argument("--freshness", "WINDOW", "pd, pw, pm or py (the past day ... year), or DATEtoDATE"),
    argument("--country", "CODE", "two letters"),
    argument("--language", "CODE", "two letters"),
    switch("--exact-match", "require the query's exact words"),
    argument("--max-chars-total", "N", "a budget for the whole response", type=int),
    argument("--on-exceed", "ACTION", "shed (the default) or error, when over the budget"),
    _listed("--scope", "INDEX", "web or workspace (hosted Caesar)"),
    argument("--workspace-id", "UUID", "goes with --scope workspace"),
    argument("--session-id", "UUID", "groups searches into a session"),
)

READING = (
    argument("--query", "QUERY", "only the parts that answer this"),
    argument("--max-chars", "N", "at most this much text", type=int),
    argument("--start-char", "N", "continue a read that was cut short", type=int),
)

SERVING = (
    argument("--port", "N", "0 takes any free port (default: 8000)", type=int, default=8000),
    argument("--host", "ADDRESS", "to listen on (default: 127.0.0.1)", default="127.0.0.1"),
    argument("--rate-limit", "N", "requests a second (default: 100)", type=int),
    _listed("--allowed-hosts", "NAME", "further names by which the server is called"),
)
