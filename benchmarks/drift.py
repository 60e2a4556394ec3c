"""How often the tracker is wrong on real revisions, beside the usual methods.

    python -m benchmarks.drift DATA_FOLDER [--sets facts pages] [--sample 1000] [--errors]

Each quote is cited on the page before its revision, and verified after it.
"""

import argparse
import re
import unicodedata
from pathlib import Path

from rapidfuzz import fuzz

from benchmarks.drift_data import load, share, tracking
from caesar_agent import QuoteNotFoundError

TYPOGRAPHY = str.maketrans("‘’“”–—", "''\"\"--", "*_`")
LINK = re.compile(r"\[([^]]*)\]\([^)]*\)")


def folded(text):
    text = unicodedata.normalize("NFKC", LINK.sub(r"\1", text))
    return " ".join(text.translate(TYPOGRAPHY).split())


def is_near(case):
    return fuzz.partial_ratio(folded(case.quote), folded(case.after), score_cutoff=90) > 0


BASELINES = {
    "digest alone": lambda case: case.before == case.after,
    "exact substring": lambda case: case.quote in case.after,
    "folded substring": lambda case: folded(case.quote) in folded(case.after),
    "fuzzy match (90)": is_near,
}


def verdicts(cases, judge=None):
    """The verdict on each case, or None where its quote was not found."""
    with tracking(judge) as (tracker, pages):
        for number, case in enumerate(cases):
            url = f"https://example.org/{number}"
            pages[url] = case.before
            try:
                citation = tracker.cite(case.claim, url, quote=case.quote)
            except QuoteNotFoundError:
                yield None
                continue
            pages[url] = case.after
            yield tracker.verify(citation.id)
            del pages[url]


def row(name, method, cases, reusable):
    stale = [kept for case, kept in zip(cases, reusable, strict=True) if not case.stands]
    standing = [kept for case, kept in zip(cases, reusable, strict=True) if case.stands]
    reused, refused = share(sum(stale), len(stale)), share(standing.count(False), len(standing))
    print(f"| {name} | {method} | {reused} | {refused} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--sets", nargs="+", default=["traps", "pages", "wording", "facts"])
    parser.add_argument("--sample", type=int, help="take a seeded sample of each set")
    parser.add_argument("--errors", action="store_true", help="list the wrong verdicts")
    options = parser.parse_args()
    notes = []
    print("| Set | Method | Stale, called reusable | Standing, refused |\n|---|---|---|---|")
    for name in options.sets:
        cases = load(options.data, name, options.sample)
        for method, is_reusable in BASELINES.items():
            row(name, method, cases, [is_reusable(case) for case in cases])
        found = list(verdicts(cases))
        row(name, "tracker", cases, [bool(verdict and verdict.reusable) for verdict in found])
        notes.append(f"{name}: quotes not found: {share(found.count(None), len(cases))}")
        for case, verdict in zip(cases, found, strict=True):
            if options.errors and verdict and verdict.reusable != case.stands:
                notes.append(f"    {case.source}: {case.quote[:60]!r}: {verdict.reason[:200]}")
    print("", *notes, sep="\n")


if __name__ == "__main__":
    main()
