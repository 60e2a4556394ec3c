"""Index the PostgreSQL manual, swap the release, check the old chunks, and refresh.

    python -m benchmarks.llamaindex DATA_FOLDER [--peer-python PYTHON] [--misses FILE]

PYTHON is an interpreter that has llama-index-readers-web. Edited sentences, and the pages whose
text changed, are labelled from the HTML alone. A chunk is untouched if the newer page's Markdown
has it letter for letter and it shares no word with an edited sentence's place on the older one.
The labels' sentences are coarse, and may be several. So a chunk that reaches into one, but is on
the newer page letter for letter, is counted apart: it holds none of the words that were edited.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from llama_index.core import Document, MockEmbedding, VectorStoreIndex
from llama_index.core.node_parser import SentenceSplitter
from llama_index.core.schema import NodeWithScore, TransformComponent
from pydantic import Field
from selectolax.lexbor import LexborHTMLParser

from benchmarks.engine_manual import served, unpacked
from benchmarks.manual import EDITED, NEWER, cases_on
from caesar_agent import Caesar, CitationTracker
from caesar_agent.engine import LocalIndex
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader

UNTOUCHED, OTHERWISE, BESIDE = "untouched", "changed otherwise", "ending short of an edit"
LINK_TARGET = re.compile(r"\]\([^\s)]*(?: \"(?:[^\"\\]|\\.)*\")?\)")


class Tally(TransformComponent):
    """Notes the page of every chunk that is on its way to the embedding model."""

    pages: list[str] = Field(default_factory=list)

    def __call__(self, nodes, **kwargs):
        self.pages += [node.metadata.get("source") or node.metadata["url"] for node in nodes]
        return nodes


def build(documents):
    tally = Tally()
    index = VectorStoreIndex.from_documents(
        documents, transformations=[SentenceSplitter(), tally], embed_model=MockEmbedding(2)
    )
    tally.pages.clear()
    return index, tally


def body_text(path):
    """What the page says, apart from the links to its neighbours."""
    html = LexborHTMLParser(path.read_text("utf-8"))
    for bar in html.css(".navheader, .navfooter"):
        bar.decompose()
    return "".join(html.body.text().split())


def places_of(sentences, markdown):
    """Where each sentence stands in the Markdown, going by its letters and digits."""
    bare = LINK_TARGET.sub(lambda target: " " * len(target[0]), markdown)
    offsets = [at for at, character in enumerate(bare) if character.isalnum()]
    letters = "".join(bare[at] for at in offsets)
    for sentence in sentences:
        found = re.finditer("".join(filter(str.isalnum, sentence)), letters)
        yield [(offsets[each.start()], offsets[each.end() - 1] + 1) for each in found if each[0]]


def labelled(nodes, places, newer_text):
    for node in nodes:
        if any(start < node.end_char_idx and node.start_char_idx < end for start, end in places):
            yield BESIDE if node.text in newer_text else EDITED, node
        else:
            yield UNTOUCHED if node.text in newer_text else OTHERWISE, node


def check_chunks(documents, edited, newer_texts, checkers):
    """Print the table. Returns the wrong verdicts, and whether the targets were met."""
    changed = [each for each in documents if newer_texts[each.metadata["source"]] != each.text]
    places = {d.id_: list(places_of(edited[d.metadata["source"]], d.text)) for d in changed}
    placed = sum(bool(each) for page in places.values() for each in page)
    total = sum(map(len, edited.values()))
    print(f"{len(changed)} pages changed; {placed} of {total} edited sentences found on them")
    misses, met = [], True
    for size in (128, 1024):
        split = SentenceSplitter(chunk_size=size, chunk_overlap=size // 8)
        cases = [
            case
            for page in changed
            for case in labelled(
                split([page]),
                [place for each in places[page.id_] for place in each],
                newer_texts[page.metadata["source"]],
            )
        ]
        for name, checker in checkers.items():
            start = time.process_time()
            checked = checker.postprocess_nodes([NodeWithScore(node=node) for _, node in cases])
            cost = (time.process_time() - start) / len(cases) * 1000
            counts, passed = Counter(kind for kind, _ in cases), Counter()
            for (kind, node), result in zip(cases, checked, strict=True):
                reason = result.metadata.get("drift_reason")
                passed[kind] += reason is None
                if (reason is None) != (kind == UNTOUCHED):
                    where = {"size": size, "mode": name, "page": node.metadata["source"]}
                    misses.append(where | {"kind": kind, "reason": reason, "chunk": node.text})
            shares = (f"{kind} {passed[kind]:,} of {counts[kind]:,}" for kind in sorted(counts))
            share = passed[UNTOUCHED] / counts[UNTOUCHED]
            print(f"{size:>5} {name}: passed {'; '.join(shares)} ({share:.2%}); {cost:.1f} ms each")
            met &= not passed[EDITED] and share >= 0.98
    return misses, met


def load_with_peer(python, urls):
    script = Path(__file__).with_name("llamaindex_peer.py")
    done = subprocess.run(
        [python, "-P", script],
        input=json.dumps(urls),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return [Document.from_dict(each) for each in json.loads(done.stdout)]


def refresh_peer(older, newer):
    def by_url(documents):
        return [each.model_copy(update={"id_": each.metadata["url"]}) for each in documents]

    for name, identified in (("SimpleWebPageReader", list), ("with URLs as ids", by_url)):
        index, tally = build(identified(older))
        index.refresh_ref_docs(identified(newer))
        show_refresh(name, index, tally)


def show_refresh(name, index, tally):
    pages, held = len(set(tally.pages)), len(index.docstore.get_all_ref_doc_info())
    print(
        f"{name}: embedded {pages:,} pages, {len(tally.pages):,} chunks; holds {held:,} documents"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--peer-python")
    parser.add_argument("--misses", type=Path, help="write the wrong verdicts here, as JSON")
    options = parser.parse_args()
    with unpacked(options.data) as site, served(site) as origin:
        newer = site.with_name(NEWER)
        both = [page for page in sorted(site.glob("*.html")) if (newer / page.name).exists()]
        pages = {f"{origin}/{page.name}": (page, newer / page.name) for page in both}
        urls = list(pages)
        reworded = {url for url, (old, new) in pages.items() if body_text(old) != body_text(new)}
        edited = {
            url: [case.sentence for case in cases_on(*pair) if case.kind == EDITED]
            for url, pair in pages.items()
        }
        with LocalIndex(site.with_name("index")) as local:
            local.add(*urls)
        client = Caesar(base_url=local.base_url)
        with client, CitationTracker(client, site.with_name("citations.db")) as tracker:
            reader = CaesarReader(tracker=tracker)
            documents = reader.load_data(urls=urls)
            index, tally = build(documents)
            peer_older = options.peer_python and load_with_peer(options.peer_python, urls)

            shutil.copytree(newer, site, dirs_exist_ok=True, copy_function=shutil.copyfile)
            texts = {url: client.snapshot(url).text for url in urls}
            checkers = {
                "with baselines": DriftPostprocessor(tracker, on_stale="flag"),
                "without": DriftPostprocessor(client=client, on_stale="flag"),
            }
            misses, met = check_chunks(documents, edited, texts, checkers)
            if options.misses:
                options.misses.write_text(json.dumps(misses, indent=1), "utf-8")

            print(reader.refresh(index))
            show_refresh("CaesarReader", index, tally)
            embedded = set(tally.pages)
            print(
                f"the HTML's text changed on {len(reworded)} pages; not embedded: "
                f"{sorted(reworded - embedded)}; embedded besides: {sorted(embedded - reworded)}"
            )
            met &= embedded == {
                url for url, d in zip(urls, documents, strict=True) if texts[url] != d.text
            }
            if peer_older:
                refresh_peer(peer_older, load_with_peer(options.peer_python, urls))
    sys.exit(not met)


if __name__ == "__main__":
    main()
