"""Time and memory to add the manual, and ten times the manual, over loopback.

    python -m benchmarks.engine_add DATA_FOLDER [--copies 10]

The peer does only part of the job: it fetches the same pages, strips their tags, and builds a
bm25s index in memory.
"""

import argparse
import resource
import shutil
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from benchmarks.engine_manual import served, unpacked


def add(urls, directory):
    from caesar_agent.engine import LocalIndex

    with LocalIndex(directory) as index:
        report = index.add(*urls)
    if report.failed:
        sys.exit(repr(report))


def add_to_peer(urls):
    import bm25s
    import httpx
    import Stemmer
    from selectolax.lexbor import LexborHTMLParser

    with httpx.Client() as client:
        texts = [LexborHTMLParser(client.get(url).text).text(separator=" ") for url in urls]
    tokens = bm25s.tokenize(texts, stemmer=Stemmer.Stemmer("english"), show_progress=False)
    bm25s.BM25().index(tokens, show_progress=False)


def measure(function, *args):
    start = time.perf_counter()
    function(*args)
    own, workers = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    cpu = own.ru_utime + own.ru_stime + workers.ru_utime + workers.ru_stime
    # An upper bound: as if the process and both of its workers peaked at once.
    peak = own.ru_maxrss + 2 * workers.ru_maxrss
    return time.perf_counter() - start, cpu, peak / (1e6 if sys.platform == "darwin" else 1e3)


def report(label, function, urls, *args):
    """Run in a new process, so that imports count and the peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        seconds, cpu, megabytes = pool.submit(measure, function, urls, *args).result()
    print(f"{label:<22}{len(urls):>7,} pages {seconds:7.1f} s {cpu:7.1f} s CPU {megabytes:5.0f} MB")
    return seconds, cpu


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--copies", type=int, default=10)
    options = parser.parse_args()
    with unpacked(options.data) as manual, served(manual.parent) as origin:
        names = sorted(page.name for page in manual.glob("*.html"))
        urls = [f"{origin}/{manual.name}/{name}" for name in names]
        once = report("engine", add, urls, manual.parent / "index")
        report("engine, adding again", add, urls, manual.parent / "index")
        report("bm25s", add_to_peer, urls)
        if options.copies > 1:
            for copy in range(options.copies):
                shutil.copytree(manual, manual.parent / str(copy))
            urls = [f"{origin}/{copy}/{name}" for copy in range(options.copies) for name in names]
            many = report(f"engine, {options.copies} copies", add, urls, manual.parent / "large")
            print(f"{many[0] / once[0]:.1f} times as long, {many[1] / once[1]:.1f} times the CPU")


if __name__ == "__main__":
    main()
