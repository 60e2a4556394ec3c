"""Verdicts to show: one of each status from a real run, and one that is all markup."""

from dataclasses import replace

from caesar_agent import CitationTracker, Verdicts
from tests.support.hosted import Hosted, error

MARKUP = '</noscript></title><img src=x onerror="ran=1"><script>ran=1</script>\'&amp;'

_TEXT = "# Plans\n\n## Team\n\n{}\n\nWrite to us with any question about an invoice.\n"
_EVIDENCE = "The plan costs $40 a month and is billed once a year."
_LATER = {
    "unchanged": _TEXT.format(_EVIDENCE),
    "intact": _TEXT.format(_EVIDENCE) + "\nFollow our blog.\n",
    "reworded": _TEXT.format(_EVIDENCE.replace("billed", "charged")),
    "changed": _TEXT.format(_EVIDENCE.replace("$40", "$55")),
    "heading": _TEXT.format(_EVIDENCE).replace("Team", "Enterprise"),
    "removed": _TEXT.format("Nothing to see."),
    "gone": None,
    "unverifiable": _TEXT.format(_EVIDENCE),
}


class _Agreeable:
    name = "agreeable"

    def supports(self, claim, evidence, *, cited=None):
        return True


def every_status():
    """The verdicts, reusable ones first, and their histories. Each URL ends with its story."""
    hosted = Hosted()
    with CitationTracker(hosted.client(), ":memory:", _Agreeable()) as tracker:
        for story, later in _LATER.items():
            url = f"https://example.org/{story}"
            hosted.pages[url] = _TEXT.format(_EVIDENCE)
            tracker.cite("The Team plan costs $40 a month.", url, _EVIDENCE)
            del hosted.pages[url]
            if later:
                hosted.pages[url] = later
        down = tracker.citations()[-1]
        hosted.fault = lambda body: (
            error(503, "unavailable") if body.get("doc_id") == down.doc_id else None
        )
        tracker.verify_all()
        verdicts = tracker.verify_all()
        return verdicts, {each.id: tracker.history(each) for each in tracker.citations()}


def all_markup(url="javascript:window.ran=1"):
    """A stale verdict and its history, with `MARKUP` in every text. An import could bring one."""
    verdicts, histories = every_status()
    verdict = verdicts[3]
    texts = dict.fromkeys(("id", "claim", "quote", "evidence", "title", "collection"), MARKUP)
    marked = replace(
        verdict,
        citation=replace(verdict.citation, canonical_url=url, **texts),
        reason=MARKUP,
        current_quote=f"{MARKUP} <b>new</b>",
        context=(MARKUP, "<h1>now</h1>"),
    )
    history = [replace(run, claim=MARKUP, reason=MARKUP) for run in histories[verdict.citation.id]]
    return Verdicts([marked]), {MARKUP: history}
