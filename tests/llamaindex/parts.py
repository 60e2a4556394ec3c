"""Pages, and real LlamaIndex parts that need no model."""

import asyncio
import re
import zlib

from llama_index.core import StorageContext, VectorStoreIndex
from llama_index.core.embeddings import BaseEmbedding
from llama_index.core.node_parser import SentenceSplitter
from llama_index.core.schema import NodeWithScore
from pydantic import Field

GUIDE = "https://example.org/guide"
PRICES = "https://example.org/prices"

SUPPORT = "The Heron release is supported until May 2027."
PRICE = "The team plan costs 40 euros a month."
FOOTER = "Built on Monday by the night shift."
TOPICS = ("backups", "mirrors", "quotas", "tokens", "exports", "alerts", "queues", "shards")


def section(topic):
    steps = " ".join(
        f"Step {n} of {topic} needs {n * 7} spare workers and a quiet hour." for n in range(1, 13)
    )
    return f"## About {topic}\n\n{steps}"


def guide():
    """Long enough for two chunks of 1,024 tokens."""
    parts = ["# Heron guide", "## Lifetime", SUPPORT, *map(section, TOPICS), "## Colophon", FOOTER]
    return "\n\n".join(parts)


def prices():
    return f"# Prices\n\n## Teams\n\n{PRICE} Invoices go out on the first day.\n"


class WordEmbedding(BaseEmbedding):
    """A bag of words, which notes what it embeds and fails on the word `fails_on`."""

    embedded: list[str] = Field(default_factory=list)
    fails_on: str | None = None

    def _get_text_embedding(self, text):
        if self.fails_on and self.fails_on in text:
            raise ConnectionError("The embedding model is down.")
        self.embedded.append(text)
        return self._get_query_embedding(text)

    def _get_query_embedding(self, query):
        vector = [0.01] * 256
        for word in re.findall(r"\w+", query.lower()):
            vector[zlib.crc32(word.encode()) % 256] = 1.0
        return vector

    async def _aget_query_embedding(self, query):
        return self._get_query_embedding(query)


def splitter(size=128, **options):
    return SentenceSplitter(chunk_size=size, chunk_overlap=size // 8, **options)


def index_of(documents, model, store=None, *, split=None, **options):
    index = VectorStoreIndex.from_documents(
        documents,
        StorageContext.from_defaults(vector_store=store),
        transformations=[split or splitter()],
        embed_model=model,
        **options,
    )
    model.embedded.clear()
    return index


def nodes_in(index):
    """All that a query can get."""
    return [each.node for each in index.as_retriever(similarity_top_k=500).retrieve("anything")]


def scored(nodes):
    return [NodeWithScore(node=node, score=0.5) for node in nodes]


def text_of(nodes):
    return "\n".join(node.get_content() for node in nodes)


def reads(hosted):
    """How many reads asked for metadata alone, and how many for text, since the last call."""
    includes = [body["include"] for body in hosted.bodies if "include" in body]
    hosted.requests.clear()
    texts = sum("content" in each for each in includes)
    return len(includes) - texts, texts


async def leaves_the_loop_free(hosted, awaitable):
    """Awaits it, with a server that answers only when the loop has run since the request came."""
    loop, answered = asyncio.get_running_loop(), []

    def wait_for_the_loop(_answer):
        answered.append(asyncio.run_coroutine_threadsafe(asyncio.sleep(0, True), loop).result(5))

    hosted.always = wait_for_the_loop
    result = await awaitable
    hosted.always = None
    assert answered
    return result
