"""After an edit to its page: what the model of a thread is told, and which answers are flagged.

    python -m benchmarks.threads [DATA_FOLDER] [--judge [MODEL]] [--show SET]

DATA_FOLDER has `followups.jsonl`. Without it, only the threads in `benchmarks/data` are run.
"""

import argparse
import json
import re
import tempfile
import tomllib
from pathlib import Path
from typing import NamedTuple

from langchain.agents import create_agent
from langchain_core.language_models import FakeMessagesListChatModel
from langchain_core.messages import AIMessage

from benchmarks.drift_data import share
from caesar_agent import Caesar, CitationTracker, NliJudge
from caesar_agent.engine import LocalIndex
from langchain_caesar import CaesarToolkit, CitationMiddleware

DATA = Path(__file__).with_name("data")


class Case(NamedTuple):
    page: str
    question: str
    answer: str
    page_after: str
    follow_up: str
    second_answer: str
    stale: bool


class Outcome(NamedTuple):
    is_told: bool
    flags: list[dict]


class Scripted(FakeMessagesListChatModel):
    """Gives its responses in order, and keeps the last prompt."""

    prompt: str = ""

    def bind_tools(self, tools, **options):
        return self

    def _generate(self, messages, *args, **options):
        self.prompt = "\n".join(each.text for each in messages)
        return super()._generate(messages, *args, **options)


def followups(folder):
    rows = map(json.loads, (folder / "followups.jsonl").read_text("utf-8").splitlines())
    return [Case(*(row[name] for name in Case._fields)) for row in rows]


def own_threads(name):
    threads = tomllib.loads((DATA / f"threads_{name}.toml").read_text("utf-8"))["thread"]
    return [
        Case(t["page"], t["question"], t["answer"], edited(t["page"], edit), *turn, kind == "stale")
        for t in threads
        for edit in t["edit"]
        for kind in ("stale", "correct")
        for turn in edit.get(kind, ())
    ]


def edited(page, edit):
    assert page.count(edit["old"]) == 1, edit["old"]
    return page.replace(edit["old"], edit["new"])


def run(case, judge):
    """Search, answer, edit the page, ask the follow-up, and answer again."""
    search = {"name": "caesar_search", "args": {"query": case.question}, "id": "1"}
    replies = [
        AIMessage("", tool_calls=[search]),
        *map(AIMessage, (case.answer, case.second_answer)),
    ]
    model = Scripted(responses=replies)
    with tempfile.TemporaryDirectory() as folder, LocalIndex(Path(folder, "index")) as index:
        page = Path(folder, "page.md")
        page.write_text(case.page, "utf-8")
        index.add(page)
        with Caesar(base_url=f"local:{Path(folder, 'index')}") as client:
            tracker = CitationTracker(client, ":memory:", judge=judge, judge_timeout=600)
            guard = CitationMiddleware(tracker, max_age=0, policy="flag")
            agent = create_agent(model, CaesarToolkit(tracker).get_tools(), middleware=[guard])
            messages = agent.invoke({"messages": case.question})["messages"]
            page.write_text(case.page_after, "utf-8")
            last = agent.invoke({"messages": [*messages, ("user", case.follow_up)]})["messages"][-1]
    flags = last.response_metadata.get("caesar_flags", [])
    return Outcome(is_told(case, model.prompt), [f for f in flags if f["problem"] == "stale"])


def is_told(case, prompt):
    """Whether the prompt has each new sentence or row. For a deletion, whether it says so."""
    new = [each for each in statements(case.page_after) if each not in statements(case.page)]
    told = " ".join(re.findall(r"\w+", prompt))
    return all(each in told for each in new) if new else "no longer on the page" in told


def statements(page):
    return [" ".join(re.findall(r"\w+", each)) for each in re.split(r"\n+|(?<=\.) ", page)]


def report(name, cases, judge, *, show):
    outcomes = [(case, run(case, judge)) for case in cases]
    stale = [outcome for case, outcome in outcomes if case.stale]
    correct = [outcome for case, outcome in outcomes if not case.stale]
    counts = [
        [outcome.is_told for _, outcome in outcomes],
        [bool(each.flags) for each in stale],
        [bool(each.flags) for each in correct],
    ]
    print(
        f"| {name} |", " | ".join(share(sum(each), len(each)) for each in counts), "|", flush=True
    )
    for case, outcome in outcomes if show else ():
        if not outcome.is_told:
            print("  not told:", set(statements(case.page_after)) - set(statements(case.page)))
        if case.stale != bool(outcome.flags):
            kind = "missed" if case.stale else f"flagged ({outcome.flags[0]['reason']})"
            print(f"  {kind}: {case.follow_up!r} {case.second_answer!r}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--judge", nargs="*", metavar="MODEL", help="needs the `nli` extra")
    parser.add_argument("--show", nargs="+", metavar="SET", help="run these, and list mistakes")
    options = parser.parse_args()
    judge = None if options.judge is None else NliJudge(*options.judge)
    sets = {"followups": followups(options.data)} if options.data else {}
    sets |= {name: own_threads(name) for name in ("tuning", "held_out")}
    print("| Threads | Has the new words | Stale flagged | Correct flagged |\n|---|---|---|---|")
    for name in options.show or sets:
        report(name, sets[name], judge, show=bool(options.show))


if __name__ == "__main__":
    main()
