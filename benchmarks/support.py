"""Whether claims that models wrote are watched, and how well their support is graded.

    python -m benchmarks.support DATA_FOLDER [--seeds 10]

No model is used. The baseline keeps up to three sentences, picked greedily by the IDF-weighted
share of the claim's words that they cover, and confirms a claim if that share is high enough.
"""

import argparse
import math
import re
import statistics
import time
from collections import Counter
from pathlib import Path

from benchmarks.drift_data import share, tracking
from benchmarks.support_data import load_claims, other_sentences, sentences, without
from caesar_agent import ContentUnavailableError, Support

BASELINE_SENTENCES = 3
BASELINE_COVERAGE = 0.6


def baseline(claim, page):
    """The sentences that cover most of the claim, and the share that they cover."""
    found = {each: set(re.findall(r"\w+", each.lower())) for each in sentences(page)}
    counts = Counter(word for words in found.values() for word in words)
    wanted = set(re.findall(r"\w+", claim.lower()))
    weights = {word: math.log(1 + (len(found) + 1) / (counts[word] + 1)) for word in wanted}
    kept = []
    while found and len(kept) < BASELINE_SENTENCES:
        best = max(found, key=lambda each: math.fsum(map(weights.get, wanted & found[each])))
        if not wanted & found[best]:
            break
        kept.append(best)
        wanted -= found.pop(best)
    return kept, 1 - math.fsum(map(weights.get, wanted)) / math.fsum(weights.values())


def watched(cases, judge=None):
    """For each case: its grade, the CPU time to watch it, and a test of an edited page."""
    with tracking(judge) as (tracker, pages):
        for number, case in enumerate(cases):
            url = f"https://example.org/{number}"
            pages[url] = case.page
            started = time.process_time()
            try:
                citation = tracker.watch(case.claim, url)
            except ContentUnavailableError:
                yield None, time.process_time() - started, lambda _: False
                continue

            def is_stopped(page, url=url, citation=citation):
                pages[url] = page
                return not tracker.verify(citation).status.reusable

            yield citation.support, time.process_time() - started, is_stopped


def outcomes(case, grade, is_stopped, seeds):
    """What one method made of one case, as pairs of a measure and whether it applied."""
    groups = {True: ["supported"], False: ["unsupported"], None: []}[case.supported]
    for group in groups + ["refuted"] * case.is_refuted:
        yield f"Confirmed: {group}", grade is Support.CONFIRMED
        yield f"Called contradicted: {group}", grade is Support.CONTRADICTED
    if case.supported and case.evidence:
        yield "Stopped when the evidence is deleted", is_stopped(without(case.page, case.evidence))
        for seed in range(seeds):
            edited = without(case.page, other_sentences(case, seed))
            yield "Stopped when three other sentences are", is_stopped(edited)


def time_by_size(cases):
    """CPU time to watch a claim on ever longer pages, each of which is new to the tracker."""
    text = "\n\n".join(dict.fromkeys(case.page for case in cases))
    for size in (10_000, 100_000, 1_000_000):
        longer = [
            case._replace(page=f"{case.page[:1000]}\n\n{text[number : number + size]}")
            for number, case in enumerate(cases[:3])
        ]
        best = min(seconds for _, seconds, _ in watched(longer))
        print(f"A page of {size:,} characters: {1000 * best:.0f} ms")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seeds", type=int, default=10, help="draws of three other sentences")
    options = parser.parse_args()
    cases = load_claims(options.data)
    results, times = {}, []
    for case, (grade, seconds, is_stopped) in zip(cases, watched(cases), strict=True):
        times.append(seconds)
        kept, covered = baseline(case.claim, case.page)
        by_coverage = Support.CONFIRMED if covered >= BASELINE_COVERAGE else Support.UNCONFIRMED

        def lacks_one(page, kept=kept):
            return any(each not in page for each in kept)

        for column, method in enumerate([(by_coverage, lacks_one), (grade, is_stopped)]):
            for measure, applied in outcomes(case, *method, options.seeds):
                columns = results.setdefault(measure, ([], [], [], []))
                columns[column].append(applied)
                if case.is_held_out:
                    columns[column + 2].append(applied)
    print("| Measure | Baseline | Tracker | Baseline, held out | Tracker, held out |")
    print("|---|---|---|---|---|")
    for measure, columns in sorted(results.items(), reverse=True):
        print(f"| {measure} |", " | ".join(share(sum(each), len(each)) for each in columns), "|")
    mean, median = 1000 * statistics.mean(times), 1000 * statistics.median(times)
    print(f"\nCPU time to watch a claim: mean {mean:.1f} ms, median {median:.1f} ms")
    time_by_size(cases)


if __name__ == "__main__":
    main()
