"""Asks about a page that may be a file which Caesar has never read."""

import shlex
from urllib.parse import urlsplit
from urllib.request import url2pathname

from caesar_agent._core.flow import Flow
from caesar_agent.client import HOSTED_URL, LOCAL, Api, SourceRef
from caesar_agent.drift import Status
from caesar_agent.tracker._records import Capture, CheckResult
from caesar_agent.tracker.checks._page_state import PageState, read_metadata


def read_state(api: Api, source: SourceRef, cited: Capture) -> Flow[PageState]:
    """`read_metadata`, with a way out for a file that another loader read.

    Its path is not sent to hosted Caesar, and a server's 404 does not show that it is gone.
    """
    if source.doc_id or not (source.url or "").startswith("file:"):
        return (yield from read_metadata(api, source, cited))
    add = f"caesar-agent add {shlex.quote(url2pathname(urlsplit(str(source.url)).path))}"
    if api.backend == HOSTED_URL:
        return _unverifiable(f"hosted Caesar cannot read files; run `{add}`, and use {LOCAL!r}")
    state = yield from read_metadata(api, source, cited)
    if not state.failure:
        return state
    if not api.backend.startswith(LOCAL):
        return _unverifiable(f"{api.backend} cannot read the file; it needs `{add}`")
    if state.failure.status is Status.GONE:
        return state
    add += f" --base-url {shlex.quote(api.backend)}"
    return _unverifiable(f"{state.failure.reason} To add the file: `{add}`")


def _unverifiable(reason: str) -> PageState:
    return PageState(failure=CheckResult(Status.UNVERIFIABLE, reason))
