"""How often the tracker is wrong on captures of real HTML pages, beside the usual methods.

    python -m benchmarks.drift_web DATA_FOLDER [--sets web layouts] [--errors]

Each page goes through the embedded engine, and also through markdownify to a stand-in for a hosted
backend, which keeps menus and widgets. A quarter of the sites of `web` are held out, by a hash of
their names, and `--errors` does not list them. The usual methods get the same Markdown as the
tracker.
"""

import argparse
import tempfile
import zlib
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path

from markdownify import markdownify

from benchmarks.drift import BASELINES
from benchmarks.drift_data import Case, load, share, tracking
from caesar_agent import Caesar, CitationTracker, QuoteNotFoundError
from caesar_agent.engine import LocalIndex
from tests.drift.layouts import STALE, STANDING


@contextmanager
def engine():
    """A tracker, and a function that publishes HTML under a name and returns its source."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with (
            LocalIndex(folder / "index") as index,
            Caesar(base_url=f"local:{folder / 'index'}") as client,
            CitationTracker(client, folder / "citations.db") as tracker,
        ):

            def publish(number, html):
                path = folder / f"{number}.html"
                path.write_text(html, encoding="utf-8-sig")  # The mark overrules a <meta charset>.
                index.add(path)
                return path, client.snapshot(path).text

            yield tracker, publish


@contextmanager
def hosted():
    with tracking() as (tracker, pages):

        def publish(number, html):
            url = f"https://example.org/{number}"
            pages[url] = markdownify(html, heading_style="ATX")
            return url, pages[url]

        yield tracker, publish


def outcomes(cases, route):
    """Each case with its pages as Markdown, and its verdict, or None if its quote was not found."""
    pages = groupby(cases, key=lambda case: (case.before, case.after))
    with route() as (tracker, publish):
        for number, ((before, after), group) in enumerate(pages):
            source, old = publish(number, before)
            cited = [(case, cite(tracker, case, source)) for case in group]
            _, new = publish(number, after)
            for case, citation in cited:
                yield case._replace(before=old, after=new), citation and tracker.verify(citation.id)


def cite(tracker, case, source):
    try:
        return tracker.cite(case.claim, source, quote=case.quote)
    except QuoteNotFoundError:
        return None


def own_layouts():
    return [
        Case(name, each.before, each.after, each.claim or each.quote, each.quote, stands, name)
        for stands, layouts in ((False, STALE), (True, STANDING))
        for name, each in layouts.items()
    ]


def part_of(case):
    if not case.site:
        return ""
    return ", held out" if zlib.crc32(case.site.encode()) % 4 == 3 else ", tuning"


def row(name, method, results):
    """`results` pairs each case with whether it was called reusable."""
    stale = [kept for case, kept in results if not case.stands]
    standing = [kept for case, kept in results if case.stands]
    same = [kept for case, kept in results if case.kind.startswith("standing-")]
    refused = [share(kept.count(False), len(kept)) for kept in (standing, same)]
    print(f"| {name} | {method} | {share(sum(stale), len(stale))} | {' | '.join(refused)} |")


def report(name, results, *, errors):
    found = [(case, verdict) for case, verdict in results if verdict]
    for method in ("exact substring", "folded substring", "fuzzy match (90)"):
        row(name, method, [(case, BASELINES[method](case)) for case, _ in found])
    row(name, "tracker", [(case, verdict.reusable) for case, verdict in found])
    yield f"{name}: quotes not found: {share(len(results) - len(found), len(results))}"
    for case, verdict in found:
        if errors and verdict.reusable != case.stands and part_of(case) != ", held out":
            yield f"    {case.site} {case.kind}: {case.quote[:60]!r}: {verdict.reason[:200]}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--sets", nargs="+", default=["layouts", "own", "web"])
    parser.add_argument("--errors", action="store_true", help="list the wrong verdicts")
    options = parser.parse_args()
    notes = []
    print("| Set | Method | Stale, called reusable | Standing, refused | Under the same headings |")
    print("|---|---|---|---|---|")
    for name in options.sets:
        cases = own_layouts() if name == "own" else load(options.data, name)
        for label, route in (("engine", engine), ("markdownify", hosted)):
            results = sorted(outcomes(cases, route), key=lambda pair: part_of(pair[0]))
            for part, group in groupby(results, key=lambda pair: part_of(pair[0])):
                notes += report(f"{name}{part}, {label}", list(group), errors=options.errors)
    print("", *notes, sep="\n")


if __name__ == "__main__":
    main()
