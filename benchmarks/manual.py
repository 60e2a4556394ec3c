"""The main job on real pages: add the PostgreSQL manual, cite it, swap the release, verify.

    python -m benchmarks.manual DATA_FOLDER [--untouched 2000]

The labels come from the two releases' HTML alone, without the product's extraction or rules. A
sentence is edited if its paragraph changed and no paragraph of the newer page has it.
"""

import argparse
import random
import re
import shutil
import sys
import time
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from selectolax.lexbor import LexborHTMLParser

from benchmarks import engine_add
from benchmarks.engine_manual import served, unpacked
from caesar_agent import Caesar, CitationTracker, QuoteNotFoundError

NEWER = "15.20"
EDITED, BESIDE, UNTOUCHED = "edited", "kept, in an edited paragraph", "in an untouched paragraph"
SENTENCE_END = re.compile(r"(?<=[a-z0-9)”][.!?])(?<!e\.g\.)(?<!i\.e\.) (?=[A-Z])")


class Case(NamedTuple):
    page: str
    sentence: str
    kind: str
    page_was_edited: bool


def paragraphs(path):
    found = LexborHTMLParser(path.read_text("utf-8")).css("p") if path.exists() else []
    return [text for each in found if (text := " ".join(each.text().split()))]


def cases_on(old_path, new_path):
    old, new = paragraphs(old_path), paragraphs(new_path)
    changed = set(old) - set(new)
    kept = {sentence for each in new for sentence in SENTENCE_END.split(each)}
    for paragraph in dict.fromkeys(old):
        for sentence in SENTENCE_END.split(paragraph):
            if paragraph in changed:
                kind = BESIDE if sentence in kept else EDITED
                yield Case(old_path.name, sentence, kind, True)
            elif len(sentence.split()) >= 5:
                yield Case(old_path.name, sentence, UNTOUCHED, bool(changed))


def choose(older, newer, untouched):
    """Every sentence of a changed paragraph, and a sample of the rest, half from edited pages."""
    pages = sorted(older.glob("*.html"))
    cases = list(
        dict.fromkeys(each for page in pages for each in cases_on(page, newer / page.name))
    )
    chosen, sample = [each for each in cases if each.kind != UNTOUCHED], random.Random(0).sample
    for edited in (True, False):
        pool = [each for each in cases if (each.kind, each.page_was_edited) == (UNTOUCHED, edited)]
        chosen += sample(pool, min(len(pool), untouched // 2))
    return sorted(chosen)


def cite(tracker, client, origin, cases):
    """Cite from LangChain's passage where its retriever finds the page, else LlamaIndex's page."""
    # Imported late: a child's peak memory starts at its parent's, and would count these for `add`.
    from langchain_caesar import CaesarRetriever
    from llama_index.readers.caesar import CaesarReader

    retriever, reader = CaesarRetriever(client=client, k=5), CaesarReader(client=client)
    cited, through = {}, Counter()
    for number, case in enumerate(cases):
        url = f"{origin}/{case.page}"
        found = retriever.invoke(case.sentence[:300]) if number % 2 else []
        source = next((each for each in found if each.metadata["source"] == url), None)
        through["LangChain" if source else "LlamaIndex"] += 1
        try:
            source = source or reader.load_data(urls=[url])[0]
            cited[case] = tracker.cite(case.sentence, source, quote=case.sentence).id
        except QuoteNotFoundError:
            print(f"not found: {case.page}: {case.sentence[:120]}")
    print(f"cited {len(cited):,} of {len(cases):,} sentences; sources: {dict(through)}")
    return cited


def score(cited, verdicts):
    """Print the table and each wrong verdict. Returns whether the promise was kept."""
    shares = {}
    for kind in (EDITED, BESIDE, UNTOUCHED):
        found = [(case, verdicts[id_]) for case, id_ in cited.items() if case.kind == kind]
        reusable = sum(verdict.reusable for _, verdict in found)
        by_digest = sum(v.content_digest == v.citation.content_digest for _, v in found)
        shares[kind] = reusable / len(found)
        print(
            f"{kind}: {reusable:,} of {len(found):,} reusable ({shares[kind]:.2%}); by the digest "
            f"alone {by_digest:,}; {dict(Counter(str(verdict.status) for _, verdict in found))}"
        )
        for case, verdict in found:
            if verdict.reusable == (kind == EDITED):
                print(f"    {case.page}: {case.sentence[:70]!r}: {verdict.reason[:160]}")
    for case, id_ in cited.items():
        if case.page == "install-windows.html" and "Visual Studio 2022" in case.sentence:
            print(f"{verdicts[id_].reason}: {verdicts[id_].current_quote}")
    return shares[EDITED] == 0 and shares[UNTOUCHED] >= 0.99


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--untouched", type=int, default=2000)
    options = parser.parse_args()
    with unpacked(options.data) as site, served(site) as origin:
        newer, index = site.with_name(NEWER), site.with_name("index")
        cases = choose(site, newer, options.untouched)
        urls = [f"{origin}/{page.name}" for page in sorted(site.glob("*.html"))]
        engine_add.add(urls, index)

        client = Caesar(base_url=f"local:{index}")
        with client, CitationTracker(client, site.with_name("citations.db")) as tracker:
            cited = cite(tracker, client, origin, cases)
            for page in site.iterdir():
                page.unlink()
            shutil.copytree(newer, site, dirs_exist_ok=True)
            start = time.perf_counter()
            verdicts = {each.citation.id: each for each in tracker.verify_all()}
            print(f"verified in {time.perf_counter() - start:.1f} s")
    sys.exit(not score(cited, verdicts))


if __name__ == "__main__":
    main()
