"""Loads the URLs on standard input with `SimpleWebPageReader`, and prints the documents as JSON.

`benchmarks.llamaindex` runs this in an environment that has llama-index-readers-web.
"""

import json
import sys

from llama_index.readers.web import SimpleWebPageReader

if __name__ == "__main__":
    documents = SimpleWebPageReader(html_to_text=True).load_data(json.load(sys.stdin))
    json.dump([each.to_dict() for each in documents], sys.stdout)
