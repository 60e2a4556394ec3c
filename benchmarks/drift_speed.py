"""The time to check 20 citations on a changed page, beside markdown-it-py's parse of both texts.

    python -m benchmarks.drift_speed DATA_FOLDER [--runs 5]

The pages are real revisions joined to the size wanted. Times are CPU time, the best run, and
are those of a whole `verify_all` with nothing parsed beforehand, from a backend in memory.
"""

import argparse
import time
from pathlib import Path

from markdown_it import MarkdownIt

from benchmarks.drift_data import load, tracking

CITATIONS = 20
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


def seconds(work, *arguments):
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def check_time(before, after, quotes, run):
    with tracking() as (tracker, pages):
        pages[URL] = before
        for number, quote in enumerate(quotes):
            tracker.cite(f"Claim {number}", URL, quote=quote)
        for other in range(20):  # Push the cited text out of the tracker's cache.
            pages[f"{URL}/{other}"] = f"Filler {other}."
            tracker.forget(tracker.cite("Filler", f"{URL}/{other}", quote="Filler").id)
        pages[URL] = f"{after}Run {run}.\n"
        return seconds(tracker.verify_all)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    cases = load(options.data, "pages")
    parse = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse
    print("| Pages | Size | Citations | Check | Parse of both | Ratio |\n|---|---|---|---|---|---|")
    for origin in ("python/peps", "18F/handbook"):
        small = [c for c in cases if c.source.startswith(origin) and len(c.before) < 25_000]
        for size in (100_000, 1_000_000):
            before, after, quotes = joined(small, size)
            check = min(check_time(before, after, quotes, run) for run in range(options.runs))
            both = min(seconds(parse, before) + seconds(parse, after) for _ in range(options.runs))
            print(
                f"| {origin} | {len(before) // 1000} KB | {len(quotes)} | {check * 1000:.0f} ms "
                f"| {both * 1000:.0f} ms | {check / both:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
