"""How many cited sentences `caesar-agent audit` finds, in each style of citing and each format.

    python -m benchmarks.audit DATA_FOLDER [--errors]

Each reply in `replies.jsonl.xz` is written out with links in place of its labels, and audited
against its pages, which are served on loopback. The data says where each sentence ends.
"""

import argparse
import io
import json
import lzma
import re
import tempfile
from collections import Counter, defaultdict
from contextlib import redirect_stdout
from pathlib import Path

from rapidfuzz import fuzz

from benchmarks.audit_styles import LABELS, STYLES, numbers
from caesar_agent.cli import main as caesar_agent
from caesar_agent.engine import LocalIndex
from tests.support.site import Site

SAME_SENTENCE = 95
URL = re.compile(r"http://[\w.:/]*\w")


def words(text):
    return " ".join(re.findall(r"[^\W_]+", LABELS.sub("", text).lower()))


def audited(folder, name, content):
    """The findings for each claim."""
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    settings = ["--base-url", f"local:{folder / 'index'}", "--store", str(folder / "store.db")]
    with redirect_stdout(io.StringIO()) as out:
        caesar_agent(["audit", str(path), "--json", *settings])
    found = defaultdict(list)
    for each in json.loads(out.getvalue()):
        if each["claim"]:
            found[each["claim"]].append(each)
    return found


def by_pattern(content):
    """The baseline: split at full stops, and give each sentence the URLs that stand in it."""
    pieces = re.split(r"(?<=[.!?])\s+|\n", content) if isinstance(content, str) else []
    marks = rf"\[(?:Page )?\d+\](?=\()|<[^>]*>|{URL.pattern}"
    return {
        re.sub(marks, "", each): [{"url": url} for url in URL.findall(each)]
        for each in pieces
        if URL.search(each)
    }


def match(sentence, urls, found):
    """The claim that is this sentence, if it has exactly the sentence's sources."""
    cited = {urls[number] for number in numbers(sentence)}
    for claim, findings in found.items():
        is_same = fuzz.ratio(words(claim), words(sentence)) >= SAME_SENTENCE
        if is_same and {each["url"] for each in findings} == cited:
            return claim
    return None


def grade(findings):
    supports = {each["support"] for each in findings}
    return next(each for each in ("contradicted", "confirmed", "unconfirmed") if each in supports)


def measure(style, replies, folder, errors):
    counts = Counter()
    for reply in replies:
        name, content = STYLES[style](reply["answer"], reply["urls"])
        found, baseline = audited(folder, name, content), by_pattern(content)
        unmatched = set(found)
        for each in reply["sentences"]:
            if not numbers(each["text"]):
                continue
            claim = match(each["text"], reply["urls"], found)
            unmatched.discard(claim)
            counts["cited"] += 1
            counts["found"] += claim is not None
            counts["baseline"] += match(each["text"], reply["urls"], baseline) is not None
            if claim and each["supported"]:
                counts[grade(found[claim])] += 1
            if errors and not claim:
                print(f"  missed: {each['text']!r}")
        counts["other"] += len(unmatched)
        for claim in unmatched if errors else ():
            print(f"  other:  {claim!r}")
    return counts


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--styles", nargs="+", choices=STYLES, default=list(STYLES))
    parser.add_argument("--errors", action="store_true", help="print the sentences that differ")
    args = parser.parse_args()
    with lzma.open(args.data / "replies.jsonl.xz", "rt", encoding="utf-8") as file:
        replies = [json.loads(line) for line in file]
    with Site() as site, tempfile.TemporaryDirectory() as folder:
        for row, reply in enumerate(replies):
            pages = enumerate(reply["pages"], 1)
            reply["urls"] = {n: site.put(f"/{row}/{n}.md", page) for n, page in pages}
        with LocalIndex(Path(folder, "index")) as index:
            index.add(replies[0]["urls"][1])  # This lets the engine read the loopback site.
        print("| Style | Cited | Found | Baseline | Other claims |\n|---|---|---|---|---|")
        grades = None
        for style in args.styles:
            counts = measure(style, replies, Path(folder), args.errors)
            found, baseline = (counts[key] / counts["cited"] for key in ("found", "baseline"))
            print(
                f"| {style} | {counts['cited']} | {found:.1%} | {baseline:.1%} "
                f"| {counts['other']} |",
                flush=True,
            )
            grades = grades or {k: counts[k] for k in ("confirmed", "unconfirmed", "contradicted")}
    print(f"\nSentences that the annotators found supported, in the first style: {grades}")


if __name__ == "__main__":
    main()
