"""Every command: its help, its arguments, and the function that runs it."""

from collections.abc import Sequence
from typing import NamedTuple

from caesar_agent.cli import _options as options
from caesar_agent.cli._options import Argument, argument, switch


class Command(NamedTuple):
    name: str
    usage: str
    function: str
    """As `module:name` in this package. It takes the arguments and returns the exit code."""
    summary: str
    arguments: Sequence[Argument] = ()
    more: str = ""


_ID = argument("id", "ID", "a citation's id, or as much of its start as is unique")
_CLAIM = argument("claim", "CLAIM", "what you assert, in your own words")
_SOURCE = argument("source", "SOURCE", "a URL, a doc_id, or the path of a file that was added")
_STALE = switch("--stale", "show only the claims that are not reusable")
_UNCONFIRMED = switch("--include-unconfirmed", "also the unconfirmed and contradicted claims")
_CITATIONS = argument("--citations", "FILE", "use this export, and leave the store alone")
_FORCE = switch("--force", "replace the file even if it holds something else")

_START = (
    Command(
        "demo",
        "",
        "commands._demo:demo",
        "see a stale claim being stopped, with no key and no network",
        more="It leaves your own store and index alone.",
    ),
    Command(
        "audit",
        "FILE...",
        "commands._audit:audit",
        "check each sentence of a report against the page that it links to",
        [
            argument(
                "files",
                "FILE",
                "Markdown, a notebook, HTML or DOCX; a folder of them; or - for standard input",
                nargs="*",
                default=[],
            ),
            switch("--strict", "also fail for an unconfirmed claim or an unreadable page"),
            argument("--report", "FILE", "write the document as HTML, with its evidence"),
            _FORCE,
            _STALE,
            _CITATIONS,
            argument(
                "--pause", "SECONDS", "between requests to one host (default: 0.5)", type=float
            ),
            *options.CHECKING,
        ],
        "Exits 1 for a contradicted or stale claim, and for a dead link. It never changes a FILE.",
    ),
)

_PAGES = (
    Command(
        "search",
        "QUERY",
        "commands._search:search",
        "find documents, with the passages that answer a query",
        [argument("query", "QUERY", "words, or a question", nargs="+"), *options.SEARCHING],
    ),
    Command(
        "read",
        "SOURCE",
        "commands._search:read",
        "print a document as Markdown",
        [_SOURCE, *options.READING],
    ),
)

_CLAIMS = (
    Command(
        "cite",
        "CLAIM SOURCE",
        "commands._claims:cite",
        "store a claim with its evidence",
        [
            _CLAIM,
            _SOURCE,
            argument("--quote", "QUOTE", "the page's words that back it (default: picked for you)"),
            *options.JUDGING,
        ],
        "Citing it again changes nothing, and exits 1 if it has gone stale.",
    ),
    Command(
        "watch",
        "CLAIM SOURCE",
        "commands._claims:watch",
        "store any claim, and grade how well its page supports it",
        [_CLAIM, _SOURCE, *options.JUDGING],
        "Unlike cite, it stores a claim that it cannot confirm. Watching it again changes "
        "nothing, and exits 1 if it has gone stale.",
    ),
    Command(
        "verify",
        "[ID...]",
        "commands._verify:verify",
        "ask the sources whether claims still stand",
        [
            argument("ids", "ID", "by default, all in the collection", nargs="*", default=[]),
            argument(
                "--older-than", "AGE", "skip what was checked within, say, 1d", type=options.age
            ),
            _STALE,
            _UNCONFIRMED,
            *options.CHECKING,
        ],
        "Exits 1 if one of them is not reusable.",
    ),
    Command(
        "list",
        "",
        "commands._claims:list_",
        "show each claim with its last verdict",
        [_STALE, _UNCONFIRMED, switch("--csv", "print CSV that is safe to open in a spreadsheet")],
        "It makes no request.",
    ),
    Command(
        "history", "ID", "commands._claims:history", "show a claim's checks, oldest first", [_ID]
    ),
    Command(
        "renew",
        "ID",
        "commands._claims:renew",
        "accept the page as it is now",
        [
            _ID,
            argument("--claim", "CLAIM", "the corrected claim, if the old one no longer holds"),
            argument("--quote", "QUOTE", "the new evidence (default: the old, as it reads now)"),
        ],
        "The id and the history stay.",
    ),
    Command(
        "forget",
        "ID...",
        "commands._claims:forget",
        "delete claims and their histories",
        [argument("ids", "ID", _ID.keywords["help"], nargs="+")],
        "If one id is wrong, nothing is deleted.",
    ),
)

_SHARING = (
    Command(
        "check",
        "FILE...",
        "commands._check:check",
        "verify the citations in Markdown files and notebooks",
        [
            argument("files", "FILE", "a file, or a folder of them", nargs="+"),
            _CITATIONS,
            *options.CHECKING,
        ],
        "Exits 1 if one of them is not reusable, or is not in the store.",
    ),
    Command(
        "report",
        "--out FILE",
        "commands._verify:report",
        "verify all claims, and write one HTML page about them",
        [
            argument("--out", "FILE", "the page to write", required=True),
            _FORCE,
            _UNCONFIRMED,
            switch("--no-verify", "show the last verdicts, and make no request"),
            *options.CHECKING,
        ],
        "Exits 0 once the page is written, whatever the verdicts.",
    ),
    Command(
        "export",
        "",
        "commands._export:export",
        "write the store as JSON Lines",
        [argument("--out", "FILE", "instead of standard output"), _FORCE],
        "It holds every collection, unless one is named.",
    ),
    Command(
        "import",
        "FILE",
        "commands._export:import_",
        "read an export into the store",
        [argument("file", "FILE", "what export wrote")],
        "It imports all or nothing, and importing twice changes nothing.",
    ),
)

_ENGINE = (
    Command(
        "add",
        "[PATH|URL...]",
        "commands._index:add",
        "index files, folders and web pages, or update them",
        [
            argument(
                "sources", "PATH|URL", "by default, all that were added", nargs="*", default=[]
            ),
            *options.ADDING,
        ],
        "A page that cannot be read is reported, and does not stop the rest.",
    ),
    Command("sources", "", "commands._index:sources", "show what was added"),
    Command(
        "remove",
        "PATH|URL...",
        "commands._index:remove",
        "take sources or documents out of the index",
        [argument("sources", "PATH|URL", "as it was added", nargs="+")],
    ),
    Command(
        "serve",
        "",
        "commands._serve:serve",
        "serve the index over HTTP, as the Caesar API and as MCP at /mcp",
        (*options.SERVING, *options.CHECKING),
        "If CAESAR_API_KEY is set, callers must send it. Any address but loopback needs one.",
    ),
)

_AGENTS = (
    Command(
        "mcp",
        "",
        "commands._mcp:mcp",
        "give an MCP client the search, read, cite and recall tools",
        options.CHECKING,
        "It speaks over standard input and output.",
    ),
)

SECTIONS = {
    "start here": _START,
    "pages": _PAGES,
    "claims": _CLAIMS,
    "documents and teams": _SHARING,
    "your own index (--base-url local:)": _ENGINE,
    "agents": _AGENTS,
}
COMMANDS = {command.name: command for section in SECTIONS.values() for command in section}
