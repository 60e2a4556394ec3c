"""Loads and splits the URLs on standard input with a framework's own loader, and prints JSON.

`benchmarks.other_loaders` runs this in an environment that has langchain-community,
beautifulsoup4 and llama-index-readers-web. Loaders and splitters are set as in their tutorials.
"""

import json
import sys
from functools import partial


def web_base_loader(urls):
    from langchain_community.document_loaders import WebBaseLoader
    from langchain_text_splitters import RecursiveCharacterTextSplitter

    splitter = RecursiveCharacterTextSplitter(chunk_size=1000, chunk_overlap=200)
    for document in WebBaseLoader(urls).lazy_load():
        chunks = splitter.split_text(document.page_content)
        yield {"text": document.page_content, "metadata": document.metadata, "chunks": chunks}


def simple_web_page_reader(urls, *, html_to_text):
    from llama_index.core.node_parser import SentenceSplitter
    from llama_index.readers.web import SimpleWebPageReader

    splitter = SentenceSplitter()
    for document in SimpleWebPageReader(html_to_text=html_to_text).load_data(urls):
        chunks = [node.text for node in splitter([document])]
        yield {"text": document.text, "metadata": document.metadata, "chunks": chunks}


LOADERS = {
    "WebBaseLoader": web_base_loader,
    "SimpleWebPageReader": partial(simple_web_page_reader, html_to_text=True),
    "SimpleWebPageReader-html": partial(simple_web_page_reader, html_to_text=False),
}

if __name__ == "__main__":
    json.dump(list(LOADERS[sys.argv[1]](json.load(sys.stdin))), sys.stdout)
