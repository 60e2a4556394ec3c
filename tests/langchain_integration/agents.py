"""Pages, real model clients, and an agent that is built anew for every turn."""

import json

from langchain.agents import create_agent
from langchain_anthropic import ChatAnthropic
from langchain_openai import ChatOpenAI
from langgraph.checkpoint.memory import InMemorySaver

from langchain_caesar import CaesarToolkit, CitationMiddleware
from tests.support.model_server import Call

PAGES = {
    "support.md": (
        "# Widget support\n\nWidget is supported until May 2027.\n\n"
        "Security fixes arrive every 14 days.\n\nLast edited on Monday.\n"
    ),
    "pricing.md": "# Widget pricing\n\nThe Team plan costs $40 per month.\n",
    "limits.md": "# Widget limits\n\nAn upload may be 25 MB at most.\n",
    "history.md": "# Widget history\n\nThe first release came out in 2019.\n",
}
OLD = "Widget is supported until May 2027 [S1]."
NEW = "Widget is supported until May 2026 [S1]."
THREAD = {"configurable": {"thread_id": "one"}}


def openai(server, **options):
    return ChatOpenAI(base_url=server.openai_url, api_key="none", model="scripted", **options)


def anthropic(server):
    return ChatAnthropic(base_url=server.anthropic_url, api_key="none", model="scripted")


def search(query):
    return Call("caesar_search", query=query, max_results=1)


def annotations(message):
    return [each for block in message.content_blocks for each in block.get("annotations", ())]


def problems(message):
    return [each["problem"] for each in message.response_metadata.get("caesar_flags", ())]


class World:
    def __init__(self, docs, tracker, server):
        self.docs, self.tracker, self.server = docs, tracker, server
        self.saver = InMemorySaver()
        self.model = openai(server)
        self.tools = []

    def agent(self, *, before=(), response_format=None, **options):
        return create_agent(
            self.model,
            [*CaesarToolkit(tracker=self.tracker).get_tools(), *self.tools],
            middleware=[*before, CitationMiddleware(self.tracker, **{"max_age": 0, **options})],
            checkpointer=self.saver,
            response_format=response_format,
        )

    def ask(self, *replies, config=THREAD, **options):
        """Run one turn, which must use up the replies, and return its last message."""
        self.server.say(*replies)
        self.state = self.agent(**options).invoke({"messages": "Tell me."}, config)
        assert not self.server.replies
        return self.state["messages"][-1]

    def edit(self, old, new, name="support.md"):
        path = self.docs / name
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new), encoding="utf-8")

    def go_stale(self):
        self.ask(search("supported"), OLD)
        self.edit("2027", "2026")

    @property
    def prompt(self):
        return json.dumps(self.server.requests[-1]["messages"])

    @property
    def claims(self):
        return [each.claim for each in self.tracker.citations()]
