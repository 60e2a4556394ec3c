"""Whether an upgrade is taken for drift: release 0.1.0 cites real pages, and this checkout checks.

    python -m benchmarks.engine_upgrade DATA_FOLDER RELEASED_CHECKOUT/.venv/bin/python

The release cites each quote of the set `web`, and splits each page into chunks with baselines.
They are then checked on the same bytes, with an HTML comment added, and on the later capture.
"""

import argparse
import json
import lzma
import subprocess
import tempfile
from pathlib import Path

from llama_index.core.node_parser import SentenceSplitter
from llama_index.core.schema import NodeWithScore, TextNode

from caesar_agent import Caesar, CaesarError, CitationTracker
from caesar_agent.engine import LocalIndex
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader

VERSIONS = {
    "the same bytes": lambda pair: pair["before"],
    "a comment added": lambda pair: pair["before"] + "<!-- built again -->",
    "the later capture": lambda pair: pair["after"],
}


def publish(folder, pairs, version):
    (folder / "pages").mkdir(exist_ok=True)
    paths = [folder / "pages" / f"{number}.html" for number in range(len(pairs))]
    for path, pair in zip(paths, pairs, strict=True):
        path.write_text(VERSIONS[version](pair), "utf-8")
    return paths


def tracker_of(folder):
    return CitationTracker(Caesar(base_url=f"local:{folder / 'index'}"), folder / "store.db")


def store(folder, pairs):
    """This part runs under the release."""
    paths, stands = publish(folder, pairs, "the same bytes"), {}
    with LocalIndex(folder / "index") as index, tracker_of(folder) as tracker:
        index.add(folder / "pages")
        for path, pair in zip(paths, pairs, strict=True):
            for each in pair["citations"]:
                try:
                    stands[tracker.cite(each["claim"], path, quote=each["quote"]).id] = each[
                        "stands"
                    ]
                except CaesarError:
                    continue
        documents = CaesarReader(tracker=tracker, on_error="skip").load_data(urls=paths)
    nodes = [node.to_json() for node in SentenceSplitter().get_nodes_from_documents(documents)]
    (folder / "stored.json").write_text(json.dumps({"stands": stands, "nodes": nodes}))


def check(folder, pairs):
    stored = json.loads((folder / "stored.json").read_text())
    stands = stored["stands"]
    for version in VERSIONS:
        publish(folder, pairs, version)
        with tracker_of(folder) as tracker:
            reused = {each.citation.id for each in tracker.verify_all() if each.reusable}
            if version == "the later capture":
                for label, wanted in (("stale", False), ("standing", True)):
                    ids = {id_ for id_ in stands if stands[id_] == wanted}
                    print(f"{version}: {len(ids & reused):,} of {len(ids):,} {label} reusable")
                continue
            nodes = [NodeWithScore(node=TextNode.from_json(each)) for each in stored["nodes"]]
            passed = DriftPostprocessor(tracker=tracker, max_age=0).postprocess_nodes(nodes)
        print(
            f"{version}: {len(reused):,} of {len(stands):,} citations reusable, "
            f"{len(passed):,} of {len(nodes):,} chunks passed",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("python", help="the Python that has release 0.1.0 installed")
    parser.add_argument("--store-in", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    with lzma.open(options.data / "web.jsonl.xz", "rt", encoding="utf-8") as lines:
        pairs = list(map(json.loads, lines))
    if options.store_in:
        store(options.store_in, pairs)
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        # -P keeps this checkout off the release's path.
        script = [options.python, "-P", __file__, options.data, options.python]
        subprocess.run([*script, "--store-in", folder], check=True)
        check(folder, pairs)


if __name__ == "__main__":
    main()
