"""Cites each sentence of a document in one PDF layout, and verifies it in each of the others.

    python -m benchmarks.pdf_layouts [MARKDOWN] [--keep FOLDER] [--show]

Then one word or number is edited in each sentence, and the edited document takes the place of the
cited one. Needs LibreOffice (`soffice`).
"""

import argparse
import random
import re
import shutil
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.pdf_export import LAYOUTS, blocks_of, export
from caesar_agent import Caesar, CaesarError, CitationTracker
from caesar_agent.engine import LocalIndex

HANDBOOK = Path(__file__).parent / "data" / "handbook.md"
# Each edited copy changes every fourth sentence, so that no neighbour's edit stops the claim.
COPIES = 4
SENTENCE_END = re.compile(r"(?<=[.?!])(?<!Dr\.) (?=[A-Z])")


def quotes_of(markdown):
    """The sentences and the table rows that occur once."""
    found = []
    for kind, text in blocks_of(markdown):
        found += SENTENCE_END.split(text) if kind == "p" else [text]
    whole = "\n".join(found)
    return [quote for quote in found if len(quote.split()) > 3 and whole.count(quote) == 1]


def edited(markdown, quotes, seed):
    """The document with an edit in each of these quotes, and the quotes that could be edited."""
    chance, done = random.Random(seed), []
    for quote in quotes:
        pattern = r"[\s|]+".join(map(re.escape, quote.split()))
        if not (found := re.search(pattern, markdown)):
            continue
        numbers = list(re.finditer(r"\d+", found[0]))
        words = list(re.finditer(r"\b[a-z]{3,}\b", found[0]))
        if not (choices := numbers if numbers and chance.random() < 0.7 else words or numbers):
            continue
        old = chance.choice(choices)
        new = (old[0][1:] or str(int(old[0]) + 1)) if old[0].isdigit() else "purple"
        start = found.start()
        markdown = markdown[: start + old.start()] + new + markdown[start + old.end() :]
        done.append(quote)
    return markdown, done


class Desk:
    """One PDF, which is cited and then replaced by others."""

    def __init__(self, folder, first, quotes):
        self.path = folder / "document.pdf"
        shutil.copy(first, self.path)
        with LocalIndex(folder / "index") as index:
            index.add(self.path)
        self.tracker = CitationTracker(Caesar(base_url=index.base_url), store=":memory:")
        self.cited = set()
        for quote in quotes:
            try:
                # Only the opening is quoted, so that a sentence that was cut in two would show.
                self.tracker.cite(quote, self.path, quote=_opening(quote, quotes))
                self.tracker.forget(
                    self.tracker.cite(f"All of: {quote}", self.path, quote=quote).id
                )
                self.cited.add(quote)
            except CaesarError:
                pass

    def verdicts_on(self, other):
        shutil.copy(other, self.path)
        found = self.tracker.verify_all()
        return {each.citation.claim: each for each in found if each.citation.claim in self.cited}


def _opening(quote, quotes):
    words = quote.split()
    openings = (" ".join(words[:count]) for count in range(4, len(words)))
    whole = " ".join(quotes).lower()
    return next((each for each in openings if whole.count(each.lower()) == 1), quote)


def measure(markdown, folder, show):
    quotes = quotes_of(markdown)
    copies = [edited(markdown, quotes[n::COPIES], n) for n in range(COPIES)]
    texts = [markdown, *(text for text, _ in copies)]
    documents = [
        (f"{n}-{m}", text, layout)
        for n, layout in enumerate(LAYOUTS)
        for m, text in enumerate(texts)
    ]
    if not (folder / "0-0.pdf").exists():
        export(documents, folder)
    print(f"{len(quotes)} sentences and rows\n")
    print("| Cited in | Not citable | Refused, worst pair | Refused, all | Edited and reused |")
    print("|---|---|---|---|---|")
    for n, layout in enumerate(LAYOUTS):
        with tempfile.TemporaryDirectory() as scratch:
            desk = Desk(Path(scratch), folder / f"{n}-0.pdf", quotes)
            refused, reused, edits = Counter(), 0, 0
            problems = [f"not cited: {quote}" for quote in quotes if quote not in desk.cited]
            for other in set(range(len(LAYOUTS))) - {n}:
                for quote, verdict in desk.verdicts_on(folder / f"{other}-0.pdf").items():
                    refused[other] += not verdict.reusable
                    problems += [f"{other}: {quote[:50]}: {verdict.reason}"] * (
                        not verdict.reusable
                    )
            for m, (_, changed) in enumerate(copies, 1):
                verdicts = desk.verdicts_on(folder / f"{n}-{m}.pdf")
                missed = [each for each in changed if each in verdicts and verdicts[each].reusable]
                edits += sum(each in verdicts for each in changed)
                reused += len(missed)
                problems += [f"reused: {quote}" for quote in missed]
        cited = len(desk.cited)
        print(
            f"| {layout.name} | {len(quotes) - cited} | {max(refused.values())} of {cited} "
            f"| {refused.total()} of {cited * len(refused)} | {reused} of {edits} |",
            flush=True,
        )
        for problem in problems * show:
            print("   ", problem[:260])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("markdown", nargs="?", type=Path, default=HANDBOOK)
    parser.add_argument("--keep", type=Path, help="a folder for the PDFs, which are made only once")
    parser.add_argument("--show", action="store_true", help="list each wrong result")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (args.keep or Path(scratch)).resolve()
        folder.mkdir(exist_ok=True)
        measure(args.markdown.read_text("utf-8"), folder, args.show)


if __name__ == "__main__":
    main()
