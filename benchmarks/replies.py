"""How many sentences of whole, real answers get a citation annotation, and how many are watched.

    python -m benchmarks.replies FOLDER

FOLDER has `replies.jsonl.xz`. Each answer is replayed through `create_agent`: the model reads
every page, and then gives the answer. There is no judge.
"""

import argparse
import json
import lzma
import re
from collections import Counter
from pathlib import Path

from langchain.agents import create_agent
from langchain_core.language_models import FakeMessagesListChatModel
from langchain_core.messages import AIMessage

from benchmarks.drift_data import share, tracking
from langchain_caesar import CaesarToolkit, CitationMiddleware

KINDS = {True: "supported", None: "partly supported, or unclear", False: "unsupported"}


class Scripted(FakeMessagesListChatModel):
    def bind_tools(self, tools, **options):
        return self


def replay(reply):
    """The agent's last message. The pages are read one by one, so the first is S1."""
    with tracking() as (tracker, pages):
        pages |= {f"https://source.test/{n}": page for n, page in enumerate(reply["pages"], 1)}
        calls = [{"name": "caesar_read", "args": {"source": url}, "id": url} for url in pages]
        steps = [*(AIMessage("", tool_calls=[each]) for each in calls), AIMessage(reply["answer"])]
        agent = create_agent(
            Scripted(responses=steps),
            CaesarToolkit(tracker=tracker).get_tools(),
            middleware=[CitationMiddleware(tracker)],
        )
        return agent.invoke({"messages": reply["question"]})["messages"][-1]


def overlaps(start, end, spans):
    """Whether one of the spans has most of a sentence, or lies mostly within it."""
    return any(
        2 * (min(end, each["end_index"]) - max(start, each["start_index"]))
        > min(end - start, each["end_index"] - each["start_index"])
        for each in spans
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    data = lzma.decompress((parser.parse_args().folder / "replies.jsonl.xz").read_bytes())
    counts = Counter()
    for reply in map(json.loads, data.splitlines()):
        answer = replay(reply)
        annotations = [a for block in answer.content_blocks for a in block.get("annotations", ())]
        stored = [f for f in answer.response_metadata.get("caesar_flags", ()) if "citation_id" in f]
        for sentence in reply["sentences"]:
            text, kind = sentence["text"].strip(), sentence["supported"]
            if re.search(r"\[S\d+\]", text) and (start := reply["answer"].find(text)) >= 0:
                span = start, start + len(text)
                counts[kind, "all"] += 1
                counts[kind, "annotated"] += overlaps(*span, annotations)
                counts[kind, "watched"] += overlaps(*span, [*annotations, *stored])
    print("| Labelled sentences | Annotated | Watched |\n|---|---|---|")
    for kind, name in KINDS.items():
        cells = (
            share(counts[kind, each], counts[kind, "all"]) for each in ("annotated", "watched")
        )
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
