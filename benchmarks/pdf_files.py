"""On real PDFs: how many of `pdftotext`'s sentences can be cited, and the time to add each file.

    python -m benchmarks.pdf_files FOLDER [--peer PYTHON] [--show]

`--peer` is the interpreter of another installation, such as the last release, which is timed on the
same files in turn. Needs `pdftotext`, from Poppler.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from caesar_agent import Caesar, CaesarError, CitationTracker
from caesar_agent.engine import LocalIndex

# A footnote's number may stand between two sentences.
SENTENCE_END = re.compile(r"(?:(?<=[.?!])|(?<=[.?!][’”)])|(?<=\.’’))(?: ?\d{1,2})? (?=[A-Z(])")
SHORTEST = 6  # Words.
RUNS = 5
# Prints the CPU seconds of one `add`, with those of the process that parses.
TIMING = """
import os, sys, tempfile
from caesar_agent.engine import LocalIndex
with tempfile.TemporaryDirectory() as folder, LocalIndex(folder) as index:
    start = sum(os.times()[:4])
    assert index.add(sys.argv[1]).added
    print(sum(os.times()[:4]) - start)
"""


def sentences_of(path):
    """What starts with a capital and ends with a full stop, within one of the tool's blocks.

    Most of its words must be in lower case: the tool also runs a table's column of names together.
    """
    text = subprocess.run(["pdftotext", path, "-"], check=True, capture_output=True).stdout.decode()
    blocks = (" ".join(block.split()) for block in re.split(r"\n\n|\f", text))
    found = (sentence for block in blocks for sentence in SENTENCE_END.split(block))
    return list(dict.fromkeys(filter(is_sentence, found)))


def is_sentence(text):
    words = text.split()
    is_prose = len(words) >= SHORTEST and 2 * sum(word[0].islower() for word in words) >= len(words)
    return is_prose and text[0].isupper() and text.rstrip("’”)").endswith((".", "?", "!"))


def refused(path, sentences):
    with tempfile.TemporaryDirectory() as folder, LocalIndex(folder) as index:
        index.add(path)
        tracker = CitationTracker(Caesar(base_url=index.base_url), store=":memory:")
        for sentence in sentences:
            try:
                tracker.cite(sentence, path, quote=sentence)
            except CaesarError:
                yield sentence


def seconds(python, path):
    command = [python, "-P", "-c", TIMING, path]
    return float(subprocess.run(command, check=True, capture_output=True).stdout)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer", help="another installation's Python, to time beside this one")
    parser.add_argument("--show", action="store_true", help="list what cannot be cited")
    args = parser.parse_args()
    cited = total = 0
    for path in sorted(args.folder.resolve().glob("*.pdf")):
        sentences = sentences_of(path)
        missed = list(refused(path, sentences))
        cited, total = cited + len(sentences) - len(missed), total + len(sentences)
        row = f"{path.name:<52}{len(sentences) - len(missed):5} of {len(sentences):<5}"
        if args.peer:
            runs = [
                [seconds(each, path) for each in (sys.executable, args.peer)] for _ in range(RUNS)
            ]
            own, peer = map(min, zip(*runs, strict=True))
            row += f"{own:6.2f} s, peer {peer:.2f} s, ratio {own / peer:.2f}"
        print(row, *(f"    {each[:300]}" for each in missed * args.show), sep="\n", flush=True)
    print(f"{cited} of {total} sentences can be cited ({cited / total:.1%})")


if __name__ == "__main__":
    main()
