"""What the NLI judge lets through and keeps, and what `cite` accepts when it picks the evidence.

    python -m benchmarks.drift_judge DATA_FOLDER [--sample 500] [--pick-sample 200] [--no-judge]

Needs the `nli` extra, and about half an hour of one core, unless `--no-judge` is given.
"""

import argparse
from pathlib import Path

from benchmarks.drift import verdicts
from benchmarks.drift_data import load, share, tracking
from caesar_agent import NliJudge, QuoteNotFoundError


def reusable(cases, judge):
    return share(sum(bool(each and each.reusable) for each in verdicts(cases, judge)), len(cases))


def accepted(cases, version, judge):
    """The share of claims that `cite` takes with no quote, on one version of their page."""
    count = 0
    with tracking(judge) as (tracker, pages):
        for number, case in enumerate(cases):
            url = f"https://example.org/{number}"
            pages[url] = getattr(case, version)
            try:
                tracker.cite(case.claim, url)
            except QuoteNotFoundError:
                continue
            count += 1
    return share(count, len(cases))


def report_picks(cases, judge):
    before, after = (accepted(cases, version, judge) for version in ("before", "after"))
    method = "with the judge" if judge else "with no judge"
    print(f"no quote, {method}: accepted while true {before}, once stale {after}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--sample", type=int, default=500)
    parser.add_argument("--pick-sample", type=int, default=200)
    parser.add_argument("--no-judge", action="store_true", help="only pick, on all of the facts")
    options = parser.parse_args()
    if options.no_judge:
        report_picks(load(options.data, "facts"), None)
        return
    judge = NliJudge()
    facts = load(options.data, "facts", options.sample)
    quoted = [case._replace(claim=case.quote) for case in facts]
    print("facts, own claims: stale called reusable", reusable(facts, judge), flush=True)
    print("facts, the quote as the claim: stale called reusable", reusable(quoted, judge))
    print("wording: standing kept", reusable(load(options.data, "wording", options.sample), judge))
    for each in (None, judge):
        report_picks(load(options.data, "facts", options.pick_sample), each)


if __name__ == "__main__":
    main()
