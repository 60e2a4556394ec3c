"""How quick the report is with many citations, beside the same page with every claim laid out.

The citations are real ones on made-up pages: ten to a page, of which one is then edited.
"""

import argparse
import tempfile
import time
from pathlib import Path
from statistics import median

from caesar_agent import CitationTracker
from caesar_agent.report import find_footnotes, html_report
from tests.report.browser import chromium
from tests.support.hosted import Hosted

PER_PAGE = 10
# Reading a height makes the browser finish its layout.
TIME_FILTER = """(text) => {
  const started = performance.now(), filter = document.getElementById("filter");
  filter.value = text;
  filter.dispatchEvent(new Event("input"));
  document.body.offsetHeight;
  return performance.now() - started;
}"""


def verified(count: int):
    hosted = Hosted()
    with CitationTracker(hosted.client(), ":memory:") as tracker:
        for first in range(0, count, PER_PAGE):
            url = f"https://example.org/parts/{first}"
            numbers = range(first, min(count, first + PER_PAGE))
            facts = [f"Part P{n} weighs {n + 5} grams and ships from the depot." for n in numbers]
            hosted.pages[url] = "# Parts\n\n" + "\n\n".join(facts)
            for fact in facts:
                tracker.cite(fact, url, quote=fact)
            hosted.pages[url] = hosted.pages[url].replace("grams", "pounds", 1)
        verdicts = tracker.verify_all()
        return verdicts, {each.id: tracker.history(each) for each in tracker.citations()}


def browse(browser, file: Path) -> tuple[float, float, float]:
    """Milliseconds to open the page, to filter it for the first time, and to clear the filter."""
    with browser.new_page() as page:
        page.goto(file.as_uri(), timeout=0)
        opened = page.evaluate("document.body.offsetHeight, performance.now()")
        return opened, page.evaluate(TIME_FILTER, "P77"), page.evaluate(TIME_FILTER, "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--citations", type=int, default=10_000)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    verdicts, histories = verified(args.citations)

    started = time.process_time()
    html = html_report(verdicts, histories)
    print(f"Writing: {time.process_time() - started:.2f} s of CPU, {len(html) / 1e6:.1f} MB")

    unpaged = html.replace('data-page-size="', f'data-page-size="{args.citations}')
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name, text in {"the report": html, "all laid out": unpaged}.items():
            file = Path(folder, "report.html")
            file.write_text(text, encoding="utf-8")
            rounds = [browse(browser, file) for _ in range(args.rounds)]
            opened, first, clear = map(median, zip(*rounds, strict=True))
            print(f"{name:13} open {opened:.0f} ms, filter {first:.0f} ms, clear {clear:.0f} ms")

        file = Path(folder, "notes.md")
        file.write_text("\n".join(each.citation.footnote() for each in verdicts), encoding="utf-8")
        started = time.process_time()
        found = zip(find_footnotes(file), verdicts, strict=True)
        assert not any(footnote.objection(verdict.citation) for footnote, verdict in found)
        print(f"Finding and comparing the footnotes: {time.process_time() - started:.2f} s of CPU")


if __name__ == "__main__":
    main()
