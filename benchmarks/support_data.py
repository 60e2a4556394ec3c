"""Claims that models wrote, the pages that they cite, and edits to those pages."""

import json
import lzma
import random
import re
import zlib
from typing import NamedTuple

SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z\"“])|\n+")
SHORTEST_PROSE = 40


class Claim(NamedTuple):
    set: str
    claim: str
    page: str
    supported: bool | None
    """None where the support is partial or unclear."""
    is_refuted: bool
    evidence: list[str]
    """The sentences that people marked, if any."""
    is_held_out: bool
    """A third of the questions and pages. No rule or threshold was chosen by looking at them."""


def load_claims(folder):
    rows = map(json.loads, lzma.decompress((folder / "claims.jsonl.xz").read_bytes()).splitlines())
    return [
        Claim(
            row["set"],
            row["claim"],
            row["page"],
            row["supported"],
            row["label"] == "refute",
            row["evidence"] or [],
            zlib.crc32((row["question"] or row["page"]).encode()) % 3 == 0,
        )
        for row in rows
    ]


def sentences(page):
    return [piece.strip() for piece in SENTENCE_END.split(page) if piece.strip()]


def without(page, deleted):
    for sentence in sorted(deleted, key=len, reverse=True):
        page = page.replace(sentence, "")
    return page


def other_sentences(case, seed=0):
    """Three seeded sentences of prose that are no part of the marked evidence."""
    others = [
        sentence
        for sentence in dict.fromkeys(sentences(case.page))
        if len(sentence) >= SHORTEST_PROSE
        and sentence.endswith(".")
        and not sentence.startswith("#")
        and not any(sentence in marked or marked in sentence for marked in case.evidence)
    ]
    return random.Random(f"{seed} {case.claim}").sample(others, min(3, len(others)))


def judged_samples(cases, size):
    """Two disjoint seeded samples, one to report on and one to choose thresholds on.

    Each has `size` supported claims and `size` unsupported ones.
    """
    groups = [[case for case in cases if case.supported is label] for label in (True, False)]
    shuffled = [random.Random(0).sample(group, len(group)) for group in groups]
    reported = [case for group in shuffled for case in group[:size]]
    return reported, [case for group in shuffled for case in group[::-1][:size]]
