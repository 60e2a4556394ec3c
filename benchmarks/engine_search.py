"""Ranking quality and search time on the manual, beside bm25s with stemming.

    python -m benchmarks.engine_search DATA_FOLDER [--half tuning]

The manual's own index gives the queries and their right pages, and is left out of the corpus. A
checksum of each query puts it in the half that the weights were fitted on, or in the other.
"""

import argparse
import math
import statistics
import time
import zlib
from pathlib import Path

import bm25s
import Stemmer

from benchmarks.engine_manual import INDEX_PAGE, labelled_queries, unpacked
from caesar_agent.client import Caesar
from caesar_agent.engine import LocalIndex
from caesar_agent.engine.search._passages import without_targets

# Model-written and model-labelled, and not used in fitting.
QUESTIONS = {
    "How do I remove a table and everything that depends on it?": "sql-droptable ddl-depend",
    "What happens when transaction IDs wrap around?": "routine-vacuuming",
    "How can I limit the number of concurrent connections?": "runtime-config-connection",
    "Which isolation level prevents phantom reads?": "transaction-iso",
    "How do I load a CSV file into a table?": "sql-copy",
    "Where should the password file be stored on Windows?": "libpq-pgpass",
    "Can I create an index without locking out writes?": "sql-createindex",
    "How do I recover a database to a point in time?": "continuous-archiving",
    "What is the difference between json and jsonb?": "datatype-json",
    "How do I write a recursive query?": "queries-with",
    "Why is my query not using an index?": "indexes-examine using-explain",
    "How can I restrict which rows a user can see?": "ddl-rowsecurity sql-createpolicy",
    "What is the maximum size of a table?": "limits",
    "How do I upgrade to a new major version?": "upgrading pgupgrade",
    "How are deadlocks detected and avoided?": "explicit-locking",
    "How do I split a large table into partitions by date?": "ddl-partitioning",
    "Can I write an extension in C++?": "xfunc-c",
    "How do I encrypt client connections with SSL?": "ssl-tcp libpq-ssl",
    "What does a foreign key constraint do?": "ddl-constraints tutorial-fk",
    "How do I promote a standby when the primary fails?": "warm-standby-failover",
}


def ndcg(ranked, right):
    gains = [1 / math.log2(position + 2) for position in range(10)]
    found = sum(gain for gain, page in zip(gains, ranked, strict=False) if page in right)
    return found / sum(gains[: len(right)])


def engine(client, mode):
    def search(query):
        results = client.search(query, mode=mode, max_results=10).results
        return [result.canonical_url.rpartition("/")[2] for result in results]

    return search


def peer(client, pages):
    """bm25s with its English stop words and stemmer, on the titles and texts that we extract."""
    options = {"stemmer": Stemmer.Stemmer("english"), "show_progress": False}
    snapshots = map(client.snapshot, pages)
    texts = [f"{page.title}\n{without_targets(page.text)}" for page in snapshots]
    index = bm25s.BM25()
    index.index(bm25s.tokenize(texts, **options), show_progress=False)

    def search(query):
        tokens = bm25s.tokenize([query], return_ids=False, **options)
        found, _ = index.retrieve(tokens, k=10, show_progress=False)
        return [pages[position].name for position in found[0]]

    return search


def measure(search, queries):
    scores, waits, work = [], [], []
    for query, right in queries.items():
        start, cpu = time.perf_counter(), time.process_time()
        ranked = search(query)
        waits.append(1000 * (time.perf_counter() - start))
        work.append(1000 * (time.process_time() - cpu))
        scores.append(ndcg(ranked, right))
    wait, cpu = statistics.median(waits), statistics.median(work)
    return f"nDCG@10 {statistics.mean(scores):.3f}, median {wait:.1f} ms ({cpu:.1f} ms CPU)"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--half", choices=["tuning", "held-out"], default="held-out")
    options = parser.parse_args()
    with unpacked(options.data) as manual, LocalIndex(manual.parent / "index") as index:
        terms = {
            query: right
            for query, right in labelled_queries(manual).items()
            if zlib.crc32(query.lower().encode()) % 2 == (options.half == "held-out")
        }
        questions = {
            q: {f"{name}.html" for name in names.split()} for q, names in QUESTIONS.items()
        }
        pages = [page for page in sorted(manual.glob("*.html")) if page.name != INDEX_PAGE]
        print(index.add(*pages))
        with Caesar(base_url=index.base_url) as client:
            systems = {mode: engine(client, mode) for mode in ("fast", "standard", "research")}
            systems["bm25s"] = peer(client, pages)
            for label, queries in ((f"{options.half} terms", terms), ("questions", questions)):
                print(f"{len(queries):,} {label}")
                for name, search in systems.items():
                    print(f"  {name:<10}{measure(search, queries)}", flush=True)


if __name__ == "__main__":
    main()
