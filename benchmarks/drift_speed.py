"""The time to check 20 citations on a changed page, beside markdown-it-py's parse of both texts.

    python -m benchmarks.drift_speed DATA_FOLDER [--runs 15]

The pages are real revisions joined to the size wanted. Times are CPU time, the best run, and
are those of a whole `verify_all` with nothing parsed beforehand, from a backend in memory.
"""

import argparse
import time
from bisect import bisect
from itertools import accumulate
from pathlib import Path

from markdown_it import MarkdownIt

from benchmarks.drift_data import load, tracking

CITATIONS = 20
SIZES = (100_000, 1_000_000)
URL = "https://example.org/page"


def joined(cases, size):
    """Both versions of a page of about `size` bytes, and quotes from all over it."""
    before, after, quotes, sources = "", "", [], set()
    for case in cases:
        path = case.source.partition("@")[0]
        if path not in sources and len(before) + len(case.before) <= size:
            sources.add(path)
            before, after = f"{before}{case.before}\n\n", f"{after}{case.after}\n\n"
            quotes += [other.quote for other in cases if other.source == case.source]
    return before, after, quotes[:: max(1, len(quotes) // CITATIONS)][:CITATIONS]


def prose(cases, size):
    """The same from bare sentences, four to a paragraph. Half of those cited are edited."""
    sentences = list({case.quote: case for case in cases}.values())
    sentences = sentences[: bisect(list(accumulate(len(c.quote) + 1 for c in sentences)), size)]
    cited = sentences[:: len(sentences) // CITATIONS][:CITATIONS]
    paragraphs = (sentences[at : at + 4] for at in range(0, len(sentences), 4))
    before = after = "".join(" ".join(c.quote for c in each) + "\n\n" for each in paragraphs)
    for case in cited[::2]:
        [edit] = set(case.after.splitlines()) - set(case.before.splitlines())
        after = after.replace(case.quote, edit, 1)
    return before, after, [case.quote for case in cited]


def pages(folder):
    cases = load(folder, "pages")
    for origin in ("python/peps", "18F/handbook"):
        small = [c for c in cases if c.source.startswith(origin) and len(c.before) < 25_000]
        yield from ((origin, *joined(small, size)) for size in SIZES)
    facts = load(folder, "facts")
    yield from (("plain prose", *prose(facts, size)) for size in SIZES)


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def check_time(before, after, quotes, run):
    with tracking() as (tracker, site):
        site[URL] = before
        for number, quote in enumerate(quotes):
            tracker.cite(f"Claim {number}", URL, quote=quote)
        for other in range(20):  # Push the cited text out of the tracker's cache.
            site[f"{URL}/{other}"] = f"Filler {other}."
            tracker.forget(tracker.cite("Filler", f"{URL}/{other}", quote="Filler").id)
        site[URL] = f"{after}Run {run}.\n"
        return seconds(tracker.verify_all)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--runs", type=int, default=15)
    options = parser.parse_args()
    parse = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse
    print("| Pages | Size | Citations | Check | Parse of both | Ratio |\n|---|---|---|---|---|---|")
    for origin, before, after, quotes in pages(options.data):
        runs = [
            (check_time(before, after, quotes, run), seconds(parse, before) + seconds(parse, after))
            for run in range(options.runs)
        ]
        check, both = map(min, zip(*runs, strict=True))
        print(
            f"| {origin} | {len(before) // 1000} KB | {len(quotes)} | {check * 1000:.0f} ms "
            f"| {both * 1000:.0f} ms | {check / both:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
