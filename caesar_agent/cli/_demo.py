"""`demo`: the main job, from end to end. Only the pages, questions and claims are scripted."""

from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

from caesar_agent._extras import needs_extra
from caesar_agent.cli import _output as output
from caesar_agent.cli._demo_site import Site, served_site
from caesar_agent.cli._exits import Exit
from caesar_agent.cli._shapes import claim_json
from caesar_agent.client import Caesar
from caesar_agent.drift import Edit, word_diff
from caesar_agent.engine import LocalIndex
from caesar_agent.report._terminal import Line, counted
from caesar_agent.report._terminal_verdicts import detail, diff_spans, headline, summary, titled
from caesar_agent.tracker import CitationTracker, StaleClaimError, Verdict

Retrieve: TypeAlias = Callable[[str], Sequence[object]]

_QUESTIONS = (
    ("LangChain", "What does the Team plan cost?", "The Team plan costs $12 per seat."),
    ("LangChain", "How long is version 4 supported?", "Version 4 has support until May 2027."),
    ("LlamaIndex", "How are requests authenticated?", "Requests authenticate with an API key."),
)
_CORRECTED = "Version 4 has support until January 2027."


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
        verdicts = _Demo(site, client, tracker, show).run(index, retrievers)
    if args.json:
        output.print_json_array(map(claim_json, verdicts))
    return Exit.OK


class _Demo:
    def __init__(
        self,
        site: Site,
        client: Caesar,
        tracker: CitationTracker,
        show: Callable[[Iterable[Line]], None],
    ) -> None:
        self._site, self._client, self._tracker, self._show = site, client, tracker, show

    def run(self, index: LocalIndex, retrievers: dict[str, Retrieve]) -> list[Verdict]:
        pages = counted(len(index.add(*self._site.urls).added), "page")
        self._show([_step(1, f"Index {pages} from {self._site.origin}, retrieve, and cite")])
        for framework, question, claim in _QUESTIONS:
            self._show(self._cite(framework, retrievers[framework], question, claim))

        self._show([Line(), _step(2, "Edit every page, and verify the claims")])
        before = {url: self._client.snapshot(url).text for url in self._site.urls}
        self._site.edit()
        verdicts = self._tracker.verify_all()
        for verdict in verdicts:
            self._show(self._explain(verdict, before[verdict.citation.canonical_url]))
        self._show([Line(), summary(Counter(each.status for each in verdicts))])

        self._show([Line(), _step(3, "Reuse a stale claim: it is refused until it is corrected")])
        self._show(self._correct(verdicts[1].citation.id))
        return verdicts

    def _cite(self, name: str, retrieve: Retrieve, question: str, claim: str) -> Iterator[Line]:
        citation = self._tracker.cite(claim, retrieve(question)[0])
        path = citation.canonical_url.removeprefix(self._site.origin)
        yield Line()
        yield titled("✓ cited", "green", citation.claim)
        yield detail(name, f'"{question}" found {path}')
        yield detail("evidence", citation.evidence)

    def _explain(self, verdict: Verdict, cited_page: str) -> Iterator[Line]:
        page = self._client.snapshot(verdict.citation).text
        yield Line()
        yield headline(verdict.status, verdict.citation.claim)
        yield detail("diff", *diff_spans(verdict.diff or _edits(cited_page, page)))
        yield detail("reason", verdict.reason)

    def _correct(self, citation_id: str) -> Iterator[Line]:
        yield Line()
        yield self._reuse(citation_id)
        renewed = self._tracker.renew(citation_id, claim=_CORRECTED)
        yield detail("renew", f'claim="{renewed.claim}"')
        yield self._reuse(citation_id)

    def _reuse(self, citation_id: str) -> Line:
        try:
            return titled("✓ reused", "green", self._tracker.reuse(citation_id, max_age=0).claim)
        except StaleClaimError as error:
            return titled("✗ refused", "red", error.verdict.citation.claim)


def _retrievers(client: Caesar) -> dict[str, Retrieve]:
    with needs_extra("all", "The demo"):
        import langchain_core  # noqa: F401 - so that the advice names the extra with both.
        import llama_index.core  # noqa: F401

    import langchain_caesar
    import llama_index.retrievers.caesar

    return {
        "LangChain": langchain_caesar.CaesarRetriever(client=client).invoke,
        "LlamaIndex": llama_index.retrievers.caesar.CaesarRetriever(client=client).retrieve,
    }


def _step(number: int, title: str) -> Line:
    return Line([(title, "bold")], [(f"{number}. ", "bold cyan")])


def _edits(old_page: str, new_page: str) -> tuple[Edit, ...]:
    """What changed on a page. A verdict has no diff when its own evidence stands."""
    old, new = old_page.splitlines(), new_page.splitlines()
    return word_diff(
        " ".join(line for line in old if line not in new),
        " ".join(line for line in new if line not in old),
    )
