"""Fits the weights of the support signals, and validates them by leaving out one set at a time.

    python -m benchmarks.support_fit DATA_FOLDER

It is a logistic regression on the claims that no rule decides, without the held-out third. The bias
is then moved until at most 15% of the unsupported claims are confirmed. Copy the last line to
`caesar_agent/support/_signals.py`.
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.drift_data import share
from benchmarks.support_data import Claim, load_claims
from caesar_agent import drift, support
from caesar_agent.support._signals import Signals

MOST_FALSE = 0.145  # Just under 15%, to leave room for claims that it has not seen.
RIDGE = 1.0
STEPS = 25


class Row(NamedTuple):
    case: Claim
    found: support.Assessment

    def is_confirmed(self, weights, bias):
        if self.found.signals is None:
            return self.found.support.proven
        return np.dot(weights, self.found.signals) + bias >= 0


def assessed(case):
    selection = support.select(drift.Page(case.page), case.claim)
    return Row(case, support.assess(case.claim, [selection]))


def regression(signals, labels):
    """The weights by Newton's method. Both labels count alike, however many each has."""
    x, y = np.column_stack([signals, np.ones(len(labels))]), np.array(labels, dtype=float)
    counts = np.where(y, 0.5 / y.mean(), 0.5 / (1 - y.mean()))
    weights = np.zeros(x.shape[1])
    for _ in range(STEPS):
        p = 1 / (1 + np.exp(-x @ weights))
        slope = x.T @ (counts * (p - y)) + RIDGE * weights
        curvature = (x.T * (counts * p * (1 - p))) @ x + RIDGE * np.eye(len(weights))
        weights -= np.linalg.solve(curvature, slope)
    return weights[:-1].round(2)


def fit(rows):
    scored = [row for row in rows if row.found.signals]
    weights = regression([r.found.signals for r in scored], [r.case.supported for r in scored])
    false = [row for row in rows if not row.case.supported]
    for bias in np.arange(0, -20, -0.01).round(2):
        if np.mean([row.is_confirmed(weights, bias) for row in false]) <= MOST_FALSE:
            return weights, bias
    raise SystemExit("The rules alone confirm too many unsupported claims.")


def report(name, rows, model):
    groups = ([row for row in rows if row.case.supported is label] for label in (True, False))
    shares = (share(sum(row.is_confirmed(*model) for row in each), len(each)) for each in groups)
    print(f"| {name} | {' | '.join(shares)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    cases = load_claims(parser.parse_args().data)
    rows = [assessed(case) for case in cases if case.supported is not None]
    tuning = [row for row in rows if not row.case.is_held_out]
    print("| Left out of the fit | Supported, confirmed | Unsupported, confirmed |\n|---|---|---|")
    for name in sorted({row.case.set for row in rows}):
        model = fit([row for row in tuning if row.case.set != name])
        report(name, [row for row in rows if row.case.set == name], model)
    weights, bias = fit(tuning)
    report("The held-out third", [row for row in rows if row.case.is_held_out], (weights, bias))
    print(f"\nWEIGHTS = {Signals(*map(float, weights))}; BIAS = {bias}")


if __name__ == "__main__":
    main()
