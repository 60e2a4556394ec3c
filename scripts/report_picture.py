"""Makes docs/report.png from a real run: serve pages, cite them, edit them, verify, report.

    python -m scripts.report_picture

Needs Playwright, and Chromium on the PATH.
"""

import argparse
import tempfile
from pathlib import Path

from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine import LocalIndex
from caesar_agent.report import html_report
from tests.report.browser import chromium
from tests.support.site import Site

PAGES = {
    "/support.md": "# Kestrel support policy\n\n## Kestrel 4\n\n"
    "Kestrel 4 receives security fixes until May 2027.\n\n"
    "Upgrades from Kestrel 3 need no downtime.\n",
    "/pricing.md": "# Kestrel pricing\n\n| Plan | Price a month | Storage |\n|---|---|---|\n"
    "| Solo | $12 | 50 GB |\n| Team | $40 | 500 GB |\n\n"
    "Universities pay nothing for their first year.\n",
    "/regions.md": "# Kestrel regions\n\nData is stored in Frankfurt and Toronto.\n\n"
    "Backups are kept for 35 days.\n",
}
CLAIMS = [
    ("Kestrel 4 is supported until May 2027.", "/support.md", "security fixes until May 2027"),
    ("Upgrading from Kestrel 3 takes no downtime.", "/support.md", "need no downtime"),
    ("The Team plan costs $40 a month.", "/pricing.md", "Team | $40 | 500 GB"),
    ("The Solo plan includes 50 GB.", "/pricing.md", "Solo | $12 | 50 GB"),
    ("The first year is free for universities.", "/pricing.md", "Universities pay nothing"),
    ("Data can be kept in Frankfurt.", "/regions.md", "Data is stored in Frankfurt"),
    ("Backups are kept for 35 days.", "/regions.md", "Backups are kept for 35 days."),
]
EDITS = [
    ("/support.md", "need no downtime.\n", "need no downtime.\n\nQuestions? Ask on the forum.\n"),
    ("/support.md", "May 2027", "November 2026"),
    ("/pricing.md", "Universities pay nothing for their first year.", "Prices exclude tax."),
]


def report(folder: Path) -> str:
    with (
        Site() as site,
        Caesar(base_url=f"local:{folder / 'index'}") as client,
        CitationTracker(client, store=folder / "citations.db") as tracker,
    ):
        urls = {path: site.put(path, text) for path, text in PAGES.items()}
        with LocalIndex(folder / "index") as index:
            index.add(*urls.values())
        for claim, path, quote in CLAIMS:
            tracker.cite(claim, urls[path], quote=quote)
        for edit in EDITS:
            site.edit(*edit)
            verdicts = tracker.verify_all()
        return html_report(verdicts, {c.id: tracker.history(c) for c in tracker.citations()})


def main() -> None:
    parser = argparse.ArgumentParser(description="Photograph a real report.")
    parser.add_argument("out", nargs="?", type=Path, default=Path("docs/report.png"))
    out = parser.parse_args().out
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        page = browser.new_page(viewport={"width": 960, "height": 1400}, device_scale_factor=1.5)
        page.set_content(report(Path(folder)))
        last = page.locator("article").nth(2).bounding_box()
        height = last["y"] + last["height"] + 11
        page.screenshot(path=out, clip={"x": 0, "y": 0, "width": 960, "height": height})


if __name__ == "__main__":
    main()
