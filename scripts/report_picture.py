"""Makes docs/report.png and docs/audit.png from a real run: serve pages, cite, edit, verify.

    python -m scripts.report_picture

Needs Playwright, and Chromium on the PATH.
"""

import argparse
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page

from caesar_agent import Caesar, CitationTracker, audit_text
from caesar_agent.engine import LocalIndex
from caesar_agent.report import audit_report, html_report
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
MEMO = """\
# Should we move to Kestrel?

We compared three vendors, and Kestrel suits us best. The Team plan costs $35 a month
([pricing]({site}/pricing.md)). Our data would stay in Frankfurt and Toronto.[^1]

- Kestrel 4 gets security fixes [until May 2027]({site}/support.md).
- Upgrading from Kestrel 3 needs no downtime ([support]({site}/support.md)).
- Backups are encrypted with a key that only we hold.[^1]

[^1]: Kestrel regions, {site}/regions.md
"""


def reports(folder: Path) -> tuple[str, str]:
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
        memo, auditor = MEMO.format(site=site.origin), tracker.with_collection("audits")
        audit_text(memo, auditor)
        for edit in EDITS:
            site.edit(*edit)
            verdicts = tracker.verify_all()
        histories = {each.id: tracker.history(each) for each in tracker.citations()}
        audit = audit_text(memo, auditor, name="memo.md")
        return html_report(verdicts, histories), audit_report(audit)


def main() -> None:
    parser = argparse.ArgumentParser(description="Photograph a real report and a real audit.")
    parser.add_argument("folder", nargs="?", type=Path, default=Path("docs"))
    out = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        report, audit = reports(Path(folder))
        page = browser.new_page(viewport={"width": 960, "height": 1400}, device_scale_factor=1.5)
        page.set_content(report)
        photograph(page, page.locator("article").nth(2), out / "report.png")

        page = browser.new_page(viewport={"width": 1200, "height": 1400}, device_scale_factor=1.5)
        page.set_content(audit)
        page.locator("mark.changed").first.click()
        page.wait_for_selector("mark.open")
        photograph(page, page.locator("main"), out / "audit.png")


def photograph(page: Page, last: Locator, path: Path) -> None:
    """The page from its top down to the end of `last`."""
    box = last.bounding_box()
    size = {"width": page.viewport_size["width"], "height": box["y"] + box["height"] + 11}
    page.screenshot(path=path, clip={"x": 0, "y": 0, **size})


if __name__ == "__main__":
    main()
