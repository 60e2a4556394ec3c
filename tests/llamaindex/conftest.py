import pytest
from llama_index.llms.openai import OpenAI
from llama_index.vector_stores.qdrant import QdrantVectorStore
from qdrant_client import QdrantClient

from caesar_agent import Caesar, CitationTracker
from llama_index.readers.caesar import CaesarReader
from tests.client.hosted import Hosted
from tests.llamaindex.parts import GUIDE, PRICES, WordEmbedding, guide, prices
from tests.support.model_server import ModelServer


@pytest.fixture
def hosted():
    with Hosted() as hosted:
        hosted.put(GUIDE, guide())
        hosted.put(PRICES, prices())
        yield hosted


@pytest.fixture
def client(hosted):
    with Caesar(base_url=hosted.url, max_retries=0) as client:
        yield client


@pytest.fixture
def tracker(client, tmp_path):
    with CitationTracker(client, tmp_path / "citations.db") as tracker:
        yield tracker


@pytest.fixture
def reader(tracker):
    return CaesarReader(tracker=tracker)


@pytest.fixture
def documents(reader, hosted):
    documents = reader.load_data(urls=[GUIDE, PRICES])
    hosted.requests.clear()
    return documents


@pytest.fixture
def model():
    return WordEmbedding()


@pytest.fixture
def qdrant():
    return QdrantVectorStore("pages", client=QdrantClient(":memory:"))


@pytest.fixture(params=["simple", "qdrant"])
def store(request):
    return request.getfixturevalue("qdrant") if request.param == "qdrant" else None


@pytest.fixture
def script():
    with ModelServer() as server:
        yield server


@pytest.fixture
def llm(script):
    return OpenAI(model="gpt-4o-mini", api_base=script.openai_url, api_key="none", max_retries=0)
