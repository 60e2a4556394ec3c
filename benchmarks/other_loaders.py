"""Drift checks on chunks that the frameworks' own loaders and splitters made.

    python -m benchmarks.other_loaders DATA_FOLDER --peer-python PYTHON [--set manual|web]

PYTHON has the packages that `other_loaders_peer` names. The older pages are served on loopback and
loaded; then the newer ones are served, and every chunk is checked. The labels use no code of ours:
a chunk is edited if it holds a whole edited sentence, and untouched if the same loader finds the
same letters on the newer page.
"""

import argparse
import html
import json
import lzma
import re
import shutil
import subprocess
import tempfile
import time
import zlib
from collections import Counter, defaultdict
from contextlib import contextmanager
from pathlib import Path

from langchain_core.documents import Document
from llama_index.core.schema import NodeWithScore, TextNode

from benchmarks.engine_manual import served, unpacked
from benchmarks.manual import EDITED, NEWER, cases_on
from benchmarks.other_loaders_peer import LOADERS
from caesar_agent import Caesar
from caesar_agent.engine import LocalIndex
from langchain_caesar import DriftFilter
from llama_index.postprocessor.caesar import DriftPostprocessor

MARKUP = re.compile(r'\]\([^\s)]*(?:\s+"[^"]*")?\)|</?[a-zA-Z][^<>]*>')
# Every page of the manual names the release in the title of its link to the first page.
RELEASE_IN_LINK = re.compile(r"15\.\d\d(?=\s+Documentation\")")


@contextmanager
def manual(data):
    """The folders of older and newer pages, and the edited sentences by page."""
    with unpacked(data) as older:
        newer, edited = older.with_name(NEWER), defaultdict(list)
        for page in older.glob("*.html"):
            cases = cases_on(page, newer / page.name)
            edited[page.name] = [each.sentence for each in cases if each.kind == EDITED]
        yield older, newer, edited


@contextmanager
def web(data):
    """The same for the half of the pairs in the `web` set that the rules were not tuned on."""
    with tempfile.TemporaryDirectory() as scratch, lzma.open(data / "web.jsonl.xz") as lines:
        older, newer, edited = Path(scratch, "before"), Path(scratch, "after"), {}
        for number, pair in enumerate(map(json.loads, lines)):
            if is_held_out(pair["source"]):
                for folder in (older, newer):
                    folder.mkdir(exist_ok=True)
                    (folder / f"{number}.html").write_text(pair[folder.name], "utf-8")
                edited[f"{number}.html"] = edited_quotes(pair)
        yield older, newer, edited


def is_held_out(source):
    return zlib.crc32(source.encode()) % 2


def edited_quotes(pair):
    return [each["quote"] for each in pair["citations"] if each["kind"].startswith(("edit", "num"))]


def load(python, loader, origin, folder):
    """What the loader makes of each page in the folder, by the page's name."""
    names = sorted(page.name for page in folder.glob("*.html"))
    command = [python, Path(__file__).with_name("other_loaders_peer.py"), loader]
    urls = json.dumps([f"{origin}/{name}" for name in names])
    done = subprocess.run(command, input=urls, stdout=subprocess.PIPE, text=True, check=True)
    return dict(zip(names, json.loads(done.stdout), strict=True))


def letters(text):
    return re.sub(r"[\W_]+", "", html.unescape(MARKUP.sub("", text)))


def labels(old, new, sentences):
    """The kind of each chunk of a page."""
    now = "".join(RELEASE_IN_LINK.sub("", new["text"]).split()) if new else ""
    edited = [each for each in map(letters, sentences) if each]
    for chunk in old["chunks"]:
        if "".join(RELEASE_IN_LINK.sub("", chunk).split()) in now:
            yield "untouched"
        else:
            yield "edited" if any(map(letters(chunk).__contains__, edited)) else "other"


def statuses(loader, client, page):
    """The status of each chunk, through the loader's own framework."""
    if loader == "WebBaseLoader":
        documents = [Document(each, metadata=page["metadata"]) for each in page["chunks"]]
        found = DriftFilter(client=client, on_stale="flag").invoke(documents)
    else:
        nodes = [TextNode(text=each, metadata=page["metadata"]) for each in page["chunks"]]
        check = DriftPostprocessor(client=client, on_stale="flag", other_sources="check")
        found = check.postprocess_nodes([NodeWithScore(node=each) for each in nodes])
    return [each.metadata.get("drift_status", "passed") for each in found]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peer-python", required=True)
    parser.add_argument("--set", choices=("manual", "web"), default="manual")
    parser.add_argument("--loaders", nargs="+", choices=LOADERS, default=list(LOADERS))
    options = parser.parse_args()
    pages = {"manual": manual, "web": web}[options.set]
    with pages(options.data) as (site, newer, edited), served(site) as origin:
        old = {each: load(options.peer_python, each, origin, site) for each in options.loaders}
        for page in site.iterdir():
            page.unlink()
        shutil.copytree(newer, site, dirs_exist_ok=True)
        index = site.with_name("index")
        LocalIndex(index).add(f"{origin}/{min(edited)}")  # This lets the engine ask the origin.
        for loader, loaded in old.items():
            new, counts = load(options.peer_python, loader, origin, site), defaultdict(Counter)
            start = time.process_time()
            with Caesar(base_url=f"local:{index}") as client:
                for name, page in loaded.items():
                    kinds = labels(page, new.get(name), edited[name])
                    for kind, status in zip(kinds, statuses(loader, client, page), strict=True):
                        counts[kind][status] += 1
            print(f"{loader}: {len(loaded):,} pages, {time.process_time() - start:.0f} s of CPU")
            for kind, found in sorted(counts.items()):
                passed, total = found["passed"], found.total()
                print(
                    f"  {kind}: {passed:,} of {total:,} pass ({passed / total:.1%}); {dict(found)}"
                )


if __name__ == "__main__":
    main()
