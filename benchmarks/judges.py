"""What an NLI judge confirms, which rewordings it keeps, and which stale claims it lets through.

    python -m benchmarks.judges ANSWERS_FOLDER DRIFT_FOLDER [--model NAME] [--threshold 0.4]
        [--confirmed-threshold 0.01] [--tuning]

Needs the `nli` extra, and up to an hour of one core. Choose thresholds with `--tuning`, which
takes other claims and the other half of the edits, and then run it once without.
"""

import argparse
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.drift import verdicts
from benchmarks.drift_data import load, share
from benchmarks.support import watched
from benchmarks.support_data import judged_samples, load_claims
from caesar_agent import NliJudge, Support

CLAIMS_OF_EACH = 150
FACTS = 1_000
TIMED = 32


def confirmed(cases, judge):
    grades = [grade for grade, _, _ in watched(cases, judge)]
    return share(grades.count(Support.CONFIRMED), len(cases))


def reusable(cases, judge):
    return share(sum(bool(each and each.reusable) for each in verdicts(cases, judge)), len(cases))


def report_speed(judge, edits):
    """Callers that wait for the model at the same time share its batches."""
    for threads in (1, 8):
        started = time.process_time()
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda case: judge.supports(case.claim, case.quote), edits))
        each = (time.process_time() - started) / len(edits)
        print(f"CPU time of a question on one sentence, from {threads} threads: {each:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("answers", type=Path)
    parser.add_argument("drift", type=Path)
    parser.add_argument("--model", default="facebook/bart-large-mnli")
    parser.add_argument("--threshold", type=float, default=0.4)
    parser.add_argument("--confirmed-threshold", type=float)
    parser.add_argument("--tuning", action="store_true")
    options = parser.parse_args()
    judge = NliJudge(
        options.model, threshold=options.threshold, confirmed_threshold=options.confirmed_threshold
    )
    reported, tuning = judged_samples(load_claims(options.answers), CLAIMS_OF_EACH)
    claims = tuning if options.tuning else reported
    half = slice(0 if options.tuning else 1, None, 2)
    wording, facts = load(options.drift, "wording")[half], load(options.drift, "facts", FACTS)[half]
    measures = {
        "Supported claims confirmed": (confirmed, [each for each in claims if each.supported]),
        "Unsupported claims confirmed": (confirmed, [c for c in claims if not c.supported]),
        "Rewordings kept": (reusable, wording),
        "Stale facts reused": (reusable, facts),
        "The same, with the quote as claim": (reusable, [c._replace(claim=c.quote) for c in facts]),
    }
    print(f"| Measure | No judge | {judge.name} |\n|---|---|---|")
    for name, (measure, cases) in measures.items():
        print(f"| {name} | {measure(cases, None)} | {measure(cases, judge)} |", flush=True)
    report_speed(judge, facts[:TIMED])


if __name__ == "__main__":
    main()
