"""What the tracker and its store cost at 10,000 and 100,000 citations.

    python -m benchmarks.store [--postgres]

Ten citations share a document, and no document has changed. The server is on loopback, with no
latency and no rate limit, so all the time is ours. The peer for a sweep is a bare pooled httpx
loop over the same requests; for `recall` it is a LIKE scan of the same claims.
"""

import argparse
import itertools
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

import httpx
import sqlalchemy as sa

from benchmarks.client_server import SENTENCE, handle, page_url, serving
from caesar_agent import Caesar, CitationTracker
from caesar_agent.tracker import tracking_of
from caesar_agent.tracker._page_texts import text_key
from caesar_agent.tracker.store import Entry, Text, load

PER_DOCUMENT = 10
WORDS = [
    "".join(parts) for parts in itertools.product("bdfgklmnprt", "aiou", "dklmnrt", "aou", "kpx")
]
ZIPF = list(itertools.accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))


def words(rng, count):
    """Made-up words with the frequencies of real ones: the commonest is in most claims."""
    return " ".join(rng.choices(WORDS, cum_weights=ZIPF, k=count))


def fill(tracker, url, count, per_document=PER_DOCUMENT):
    """Copy one real citation, since citing 100,000 times would be most of the run."""
    store, rng = tracking_of(tracker).store, random.Random(0)
    model = tracker.cite(SENTENCE, page_url(0), SENTENCE)
    record = store.find(tracker.collection, [model.id])[model.id]
    tracker.forget(model)
    pages = [page_url(number) for number in range(count // per_document)]
    items = [Text(key=text_key(SENTENCE), text=SENTENCE)]
    for number, page in enumerate(pages * per_document):
        changes = {"id": f"c{number:015x}", "canonical_url": page, "doc_id": handle(page)}
        items.append(Entry(citation=replace(record, claim=words(rng, 14), **changes), history=[]))
    load(store, lambda: items)
    return pages


def bare_seconds(url, pages):
    start = time.perf_counter()
    with httpx.Client() as bare:  # This also shows the server each document.
        for page in pages:
            body = {"canonical_url": page, "include": ["metadata"]}
            bare.post(f"{url}/v1/document", json=body).json()
    return time.perf_counter() - start


def measure_ratio(tracker, url, per_document):
    pages, ratios = fill(tracker, url, 1_000 * per_document, per_document), []
    expected = ["unchanged"] * len(pages) * per_document
    for _ in range(7):
        bare, start = bare_seconds(url, pages), time.perf_counter()
        assert [each.status for each in tracker.verify_all()] == expected
        ratios.append((time.perf_counter() - start) / bare)
    ratio = statistics.median(ratios)
    print(f"1,000 documents, {per_document} on each: verify_all is {ratio:.1f} times bare httpx")


def requests_since_last_asked(url):
    return sum(httpx.get(f"{url}/counts").json())


def milliseconds(action, arguments):
    times = []
    for argument in arguments:
        start = time.perf_counter()
        action(argument)
        times.append((time.perf_counter() - start) * 1e3)
    p95 = statistics.quantiles(times, n=20)[-1]
    return f"median {statistics.median(times):.2f} ms, p95 {p95:.2f} ms"


def measure_library(tracker, url, count):
    requests_since_last_asked(url)
    start = time.perf_counter()
    verdicts = tracker.verify_all()
    took = time.perf_counter() - start
    assert sum(each.status == "unchanged" for each in verdicts) == count
    print(f"  verify_all: {took:.2f} s, {requests_since_last_asked(url):,} requests")

    rng = random.Random(1)
    ids = [each.citation.id for each in rng.sample(verdicts, 2000)]
    del verdicts
    reuse = milliseconds(lambda each: tracker.reuse(each, max_age=3600), ids)
    queries = [words(rng, rng.randint(1, 6)) for _ in range(300)]
    recall = milliseconds(lambda each: tracker.recall(each, max_age=3600), queries)
    print(f"  reuse: {reuse}; recall: {recall}; {requests_since_last_asked(url)} requests")

    def scan(query):
        like = sa.and_(*(sa.column("claim").contains(word) for word in query.split()))
        count = sa.select(sa.func.count()).select_from(sa.table("caesar_citations")).where(like)
        tracking_of(tracker).store.database.read(lambda connection: connection.scalar(count))

    print(f"  LIKE scan: {milliseconds(scan, queries[:30])}")


def measure_command(store, url):
    command = [sys.executable, "-m", "caesar_agent", "verify", "--older-than", "0s"]
    settings = os.environ | {"CAESAR_STORE": store, "CAESAR_BASE_URL": url}
    # A child's peak memory starts at its parent's, so a small process stands between.
    relay = (
        "import resource, subprocess, sys;"
        "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-c", relay, *command], env=settings))
    took = time.perf_counter() - start
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(
        f"  command: {took:.1f} s, {megabytes:.0f} MB, {requests_since_last_asked(url):,} requests"
    )
    return took


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--postgres", action="store_true", help="start one, and use it")
    options = parser.parse_args()
    with ExitStack() as stack:
        url, folder = (
            stack.enter_context(serving()),
            stack.enter_context(tempfile.TemporaryDirectory()),
        )
        if options.postgres:
            from tests.support.postgres import Postgres

            server = stack.enter_context(Postgres())

        def new_store(name):
            return server.new_store() if options.postgres else str(Path(folder, f"{name}.db"))

        for per_document in (1, PER_DOCUMENT):
            with CitationTracker(Caesar(base_url=url), new_store(per_document)) as tracker:
                measure_ratio(tracker, url, per_document)
        times = []
        for count in (10_000, 100_000):
            print(f"{count:,} citations")
            store = new_store(count)
            with CitationTracker(Caesar(base_url=url), store) as tracker:
                pages = fill(tracker, url, count)
                print(f"  bare httpx, {len(pages):,} requests: {bare_seconds(url, pages):.2f} s")
                measure_library(tracker, url, count)
            times.append(measure_command(store, url))
            if not options.postgres:
                print(f"  file: {Path(store).stat().st_size / count:,.0f} bytes a citation")
        print(f"the command takes {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    main()
