"""The PostgreSQL manual as the engine's benchmarks use it: pages, a site, and labelled queries."""

import re
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from selectolax.lexbor import LexborHTMLParser

RELEASE = "15.18"
INDEX_PAGE = "bookindex.html"


@contextmanager
def unpacked(data: Path) -> Iterator[Path]:
    """The older release's pages, in a scratch folder that the caller may also write beside."""
    with tempfile.TemporaryDirectory() as scratch:
        with tarfile.open(data / "postgresql-manual.tar.xz") as archive:
            archive.extractall(scratch, filter="data")
        yield Path(scratch, RELEASE).resolve()


@contextmanager
def served(folder: Path) -> Iterator[str]:
    """Serve a folder on loopback from another process, and yield its origin."""
    command = [sys.executable, "-u", "-m", "http.server", "--bind", "127.0.0.1", "0"]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as server:
        try:
            yield re.search(r"http://[\d.:]+", server.stdout.readline())[0]
        finally:
            server.terminate()


def labelled_queries(manual: Path) -> dict[str, set[str]]:
    """Each term of the manual's index, with the pages that its authors point to.

    A subentry's query is its main entry followed by its own words.
    """
    queries: dict[str, set[str]] = {}
    for entry in LexborHTMLParser((manual / INDEX_PAGE).read_text("utf-8")).css("dt"):
        pages = {link.attrs["href"].partition("#")[0] for link in entry.css("a.indexterm")}
        words = []
        while entry is not None:
            words.insert(0, entry.first_child.text().strip(", \n"))
            holder = entry.parent.parent
            entry = holder.prev if holder.tag == "dd" else None
        if pages:
            queries.setdefault(" ".join(" ".join(words).split()), set()).update(pages)
    return queries
