"""How quick the report is with many citations, beside the same page with every claim laid out.

The claims are numbered copies of real verdicts, with every status and their histories.
"""

import argparse
import tempfile
import time
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from statistics import median

from caesar_agent.report import find_footnotes, html_report
from tests.report.browser import chromium
from tests.report.samples import every_status

# Reading a height makes the browser finish its layout.
TIME_FILTER = """(text) => {
  const started = performance.now(), filter = document.getElementById("filter");
  filter.value = text;
  filter.dispatchEvent(new Event("input"));
  document.body.offsetHeight;
  return performance.now() - started;
}"""


def copies(count: int):
    originals, runs = every_status()
    verdicts, histories = [], {}
    for number, verdict in zip(range(count), cycle(originals)):
        cited = verdict.citation
        citation = replace(cited, id=f"c{number:015x}", claim=f"P{number}: {cited.claim}")
        verdicts.append(replace(verdict, citation=citation))
        histories[citation.id] = runs[cited.id]
    return verdicts, histories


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
    verdicts, histories = copies(args.citations)

    started = time.process_time()
    html = html_report(verdicts, histories)
    print(f"Writing: {time.process_time() - started:.2f} s of CPU, {len(html) / 1e6:.1f} MB")

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "notes.md")
        file.write_text("\n".join(each.citation.footnote() for each in verdicts), encoding="utf-8")
        started = time.process_time()
        found = zip(find_footnotes(file), verdicts, strict=True)
        assert not any(footnote.objection(verdict.citation) for footnote, verdict in found)
        print(f"Finding and comparing the footnotes: {time.process_time() - started:.2f} s of CPU")

    unpaged = html.replace('data-page-size="', f'data-page-size="{args.citations}')
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for name, text in {"the report": html, "all laid out": unpaged}.items():
            file = Path(folder, "report.html")
            file.write_text(text, encoding="utf-8")
            rounds = [browse(browser, file) for _ in range(args.rounds)]
            opened, first, clear = map(median, zip(*rounds, strict=True))
            print(f"{name:13} open {opened:.0f} ms, filter {first:.0f} ms, clear {clear:.0f} ms")


if __name__ == "__main__":
    main()
