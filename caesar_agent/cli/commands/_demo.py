"""`demo`: the main job, from end to end. Only the pages, questions and claims are scripted."""

from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias
from urllib.parse import urlsplit

from caesar_agent._core.extras import needs_extra
from caesar_agent.audit import Finding, audit_text
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._json_fields import claim_json
from caesar_agent.cli.commands._demo_site import served_site
from caesar_agent.cli.terminal import _output as output
from caesar_agent.cli.terminal._stream import Line, counted
from caesar_agent.cli.terminal._verdicts import detail, diff_spans, headline, summary, titled
from caesar_agent.client import Caesar, SourceLike
from caesar_agent.drift import Edit, word_diff
from caesar_agent.engine import LocalIndex
from caesar_agent.report import audits
from caesar_agent.tracker import Citation, CitationTracker, StaleClaimError, Verdict

Retrieve: TypeAlias = Callable[[str], Sequence[SourceLike]]

_QUESTIONS = (
    ("LangChain", "What does the Team plan cost?", "The Team plan costs $12 per seat."),
    ("LangChain", "How long is version 4 supported?", "Version 4 has support until May 2027."),
    ("LlamaIndex", "How are requests authenticated?", "Requests authenticate with an API key."),
)
_CORRECTED = "Version 4 has support until January 2027."
_REPORT = """\
Schools and charities get Larkspur at half price ([pricing]({site}/pricing)).
The Team plan costs $10 per seat.[^1]
Data is kept in Frankfurt ({site}/regions).

[^1]: Larkspur pricing, {site}/pricing
"""


def demo(args: Namespace) -> Exit:
    """The settings are ignored: all that the demo stores is in a temporary folder."""
    show = (lambda _: None) if args.json else output.show
    with (
        TemporaryDirectory(prefix="caesar-demo-") as folder,
        served_site() as site,
        LocalIndex(Path(folder, "index")) as index,
        Caesar(base_url=index.base_url) as client,
        CitationTracker(client, Path(folder, "citations.db")) as tracker,
    ):
        retrievers = _retrievers(client)
        pages = counted(len(index.add(*site.urls).added), "page")
        show([_step(1, f"Index {pages} from {site.origin}, retrieve, and cite")])
        for framework, question, claim in _QUESTIONS:
            citation = tracker.cite(claim, retrievers[framework](question)[0])
            show(_cited(citation, framework, question))

        show([Line(), _step(2, "Edit every page, and verify the claims")])
        before = {url: client.snapshot(url).text for url in site.urls}
        site.edit()
        verdicts = tracker.verify_all()
        for verdict in verdicts:
            url = verdict.citation.canonical_url
            show(_explained(verdict, before[url], client.snapshot(url).text))
        show([summary(Counter(each.status for each in verdicts))])

        show([Line(), _step(3, "Reuse a stale claim: it is refused until it is corrected")])
        dated = verdicts[1].citation
        show([_reuse(tracker, dated)])
        show([detail("renewed as", tracker.renew(dated, claim=_CORRECTED).claim)])
        show([_reuse(tracker, dated)])

        show([Line(), _step(4, "Audit the links of a report, as `caesar-agent audit FILE` does")])
        audit = audit_text(_REPORT.format(site=site.origin), tracker, name="memo.md")
        show(line for finding in audit for line in _audited(finding))
    if args.json:
        output.print_json_array(map(claim_json, verdicts))
    return Exit.OK


def _retrievers(client: Caesar) -> dict[str, Retrieve]:
    if output.is_watched():
        output.note("Loading LangChain and LlamaIndex…")
    with needs_extra("all", "The demo"):  # Or each integration would ask for its own, in turn.
        import_module("langchain_core")
        import_module("llama_index.core")
    from langchain_caesar import CaesarRetriever
    from llama_index.readers.caesar import CaesarReader

    retriever, reader = CaesarRetriever(client=client), CaesarReader(client=client)
    return {"LangChain": retriever.invoke, "LlamaIndex": lambda text: reader.load_data(query=text)}


def _step(number: int, title: str) -> Line:
    return Line([(title, "bold")], [(f"{number}. ", "bold cyan")])


def _cited(citation: Citation, framework: str, question: str) -> Iterator[Line]:
    yield titled("✓ cited", "green", citation.claim)
    yield detail(framework, f'"{question}" found {urlsplit(citation.canonical_url).path}')
    yield detail("evidence", citation.evidence)


def _explained(verdict: Verdict, old_page: str, new_page: str) -> Iterator[Line]:
    yield headline(verdict.status, verdict.citation.claim)
    yield detail("diff", *diff_spans(verdict.diff or _edits(old_page, new_page)))
    yield detail("reason", verdict.reason)


def _audited(finding: Finding) -> Iterator[Line]:
    yield headline(audits.state(finding), (f"{finding.location}: ", "bold"), finding.claim or "")
    if finding.reason:
        yield detail("reason", finding.reason)
    yield from (detail("passage", each) for each in finding.passages)


def _reuse(tracker: CitationTracker, citation: Citation) -> Line:
    try:
        return titled("✓ reused", "green", tracker.reuse(citation.id, max_age=0).claim)
    except StaleClaimError as error:
        return titled("✗ refused", "red", error.verdict.citation.claim)


def _edits(old_page: str, new_page: str) -> tuple[Edit, ...]:
    """What changed on a page. A verdict has no diff when its own evidence stands."""
    old, new = old_page.splitlines(), new_page.splitlines()
    return word_diff(
        " ".join(line for line in old if line not in new),
        " ".join(line for line in new if line not in old),
    )
