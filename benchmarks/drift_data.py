"""The labelled revisions, and a tracker whose pages a benchmark can edit."""

import json
import lzma
import random
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from caesar_agent import CitationTracker
from tests.support.hosted import Hosted


class Case(NamedTuple):
    source: str
    before: str
    after: str
    claim: str
    quote: str
    stands: bool
    kind: str
    site: str = ""


def load(folder, name, sample=None):
    """One case for each citation of a set, or a seeded sample of them."""
    plain, packed = folder / f"{name}.jsonl", folder / f"{name}.jsonl.xz"
    data = plain.read_bytes() if plain.exists() else lzma.decompress(packed.read_bytes())
    cases = [
        Case(page["source"], page["before"], page["after"], **citation, site=page.get("site", ""))
        for page in map(json.loads, data.splitlines())
        for citation in page["citations"]
    ]
    return random.Random(0).sample(cases, sample) if sample and sample < len(cases) else cases


@contextmanager
def tracking(judge=None):
    """A tracker with an empty store, and the pages that its backend serves, by URL."""
    backend = Hosted()
    with tempfile.TemporaryDirectory() as folder, backend.client() as client:
        store = Path(folder, "citations.db")
        with CitationTracker(client, store, judge=judge, judge_timeout=600) as tracker:
            yield tracker, backend.pages


def share(count, total):
    return f"{count:,} of {total:,} ({count / total:.2%})" if total else "-"
