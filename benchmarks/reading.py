"""How much of what `caesar_read` shows a model is link addresses, and how much is the article.

    python -m benchmarks.reading FOLDER

FOLDER has `web.jsonl.xz`. Its news and recipe pages are read once each, with the default budget:
through the embedded engine, and as `markdownify`'s Markdown, menus and all, from a stand-in for
a hosted backend.
"""

import argparse
import json
import lzma
import re
import tempfile
from pathlib import Path

from markdownify import markdownify

from benchmarks.drift_data import share
from caesar_agent import Caesar
from caesar_agent.engine import LocalIndex
from langchain_caesar import CaesarReadTool
from tests.support.hosted import Hosted

ADDRESS = re.compile(r"\]\(((?:[^()]|\([^()]*\))*)\)|((?:https?|file)://[^\s<>]+)")


def news_and_recipes(folder):
    data = lzma.decompress((folder / "web.jsonl.xz").read_bytes())
    pages = map(json.loads, data.splitlines())
    return [each for each in pages if re.search("metascraper|postlight|recipe-", each["source"])]


def through_the_engine(pages):
    with tempfile.TemporaryDirectory() as name, Caesar(base_url=f"local:{name}/index") as client:
        paths = [Path(name, f"{n}.html") for n in range(len(pages))]
        for path, page in zip(paths, pages, strict=True):
            path.write_text(page["before"], encoding="utf-8")
        with LocalIndex(f"{name}/index") as index:
            index.add(*paths)
        tool = CaesarReadTool(client=client)
        return [tool.invoke(str(path)) for path in paths]


def as_markdown(pages):
    backend = Hosted()
    for n, page in enumerate(pages):
        backend.pages[f"https://site.test/{n}"] = markdownify(page["before"], heading_style="ATX")
    tool = CaesarReadTool(client=backend.client())
    return [tool.invoke(url) for url in backend.pages]


def letters(text):
    return re.sub(r"[\W_]+", "", ADDRESS.sub("", text))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    pages = news_and_recipes(parser.parse_args().folder)
    print(f"| {len(pages)} pages | Characters that are addresses | Labelled sentences shown |")
    print("|---|---|---|")
    for name, read in (("Embedded engine", through_the_engine), ("markdownify", as_markdown)):
        texts = read(pages)
        addresses = sum(len(a or b) for text in texts for a, b in ADDRESS.findall(text))
        shown = [
            letters(each["quote"]) in text
            for page, text in zip(pages, map(letters, texts), strict=True)
            for each in page["citations"]
        ]
        cells = share(addresses, sum(map(len, texts))), share(sum(shown), len(shown))
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
