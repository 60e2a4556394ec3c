"""What holds for every component: copies, the key, event loops, and the shared namespace."""

import asyncio
import copy
import pickle
import pkgutil
import subprocess
import sys

import pytest
from llama_index.core.instrumentation import get_dispatcher
from llama_index.core.instrumentation.span_handlers import SimpleSpanHandler

from caesar_agent import Caesar, CitationTracker
from llama_index.postprocessor.caesar import DriftPostprocessor
from llama_index.readers.caesar import CaesarReader
from llama_index.retrievers.caesar import CaesarRetriever
from llama_index.tools.caesar import CaesarToolSpec
from tests.llamaindex.parts import PRICE, PRICES, prices, scored, splitter, text_of

KEY = "key-that-must-stay-secret"
KINDS = ("readers", "retrievers", "tools", "postprocessor")


def tool(**settings):
    return CaesarToolSpec(**settings).to_tool_list()[1]


def use(component, nodes):
    match component:
        case CaesarReader():
            return text_of(component.load_data(urls=[PRICES]))
        case CaesarRetriever():
            return text_of(component.retrieve("team plan"))
        case DriftPostprocessor():
            component.max_age = 0
            return text_of(component.postprocess_nodes(nodes))
        case CaesarToolSpec():
            return component.caesar_read(PRICES)
    return component(PRICES).content


@pytest.fixture
def nodes(documents):
    return scored(splitter()(documents[1:]))


@pytest.mark.parametrize(
    "make", [CaesarReader, CaesarRetriever, DriftPostprocessor, CaesarToolSpec, tool]
)
def test_copies_work_and_nothing_shows_the_key(make, hosted, nodes, monkeypatch):
    spans = SimpleSpanHandler()
    monkeypatch.setattr(get_dispatcher(), "span_handlers", [spans])
    component = make(api_key=KEY, base_url=hosted.url)
    monkeypatch.setenv("CAESAR_API_KEY", "key-from-the-environment")
    pickled = pickle.dumps(component)
    for each in (component, copy.deepcopy(component), copy.copy(component), pickle.loads(pickled)):
        assert PRICE in use(each, nodes)
    keys = [request.headers["Authorization"].split()[1] for request in hosted.requests]
    assert keys == [KEY] * 3 + ["key-from-the-environment"]
    dumped = component.to_json() if hasattr(component, "to_json") else ""
    assert KEY not in f"{component} {component!r} {vars(component)} {pickled} {dumped} {spans!r}"


@pytest.mark.parametrize("make", [CaesarReader, DriftPostprocessor])
def test_a_dump_restores_the_settings(make, hosted, nodes):
    settings = {"concurrency": 3} if make is CaesarReader else {"on_stale": "flag", "max_age": 7}
    component = make(base_url=hosted.url, **settings)
    restored = make.from_json(component.to_json())
    assert restored.to_dict() == component.to_dict()
    assert settings.items() <= restored.to_dict().items()
    assert PRICE in use(restored, nodes)


def test_a_pickle_keeps_the_tracker(hosted, tmp_path):
    with CitationTracker(Caesar(KEY, hosted.url), tmp_path / "citations.db") as tracker:
        pickled = pickle.dumps((CaesarReader(tracker=tracker), DriftPostprocessor(tracker)))
    assert KEY.encode() not in pickled
    reader, checker = pickle.loads(pickled)
    [node] = splitter()(reader.load_data(urls=[PRICES]))
    node.text = PRICE
    hosted.put(PRICES, prices().replace("## Teams", "## Teams, until 2020"))
    assert checker.postprocess_nodes(scored([node])) == []


def test_a_document_keeps_its_hash_in_a_copy(documents):
    page = documents[0]
    assert pickle.loads(pickle.dumps(page)).hash == copy.deepcopy(page).hash == page.hash


def test_one_object_serves_two_loops_and_sync_calls_inside_them(client, nodes):
    reader, retriever, read = (
        make(client=client) for make in (CaesarReader, CaesarRetriever, tool)
    )

    async def everything():
        return [
            text_of(await reader.aload_data(urls=[PRICES])),
            text_of(await retriever.aretrieve("team plan")),
            (await read.acall(PRICES)).content,
            *(use(each, nodes) for each in (reader, retriever, read)),
        ]

    assert all(PRICE in text for _ in range(2) for text in asyncio.run(everything()))


@pytest.mark.parametrize("kind", KINDS)
def test_the_namespace_stays_open_to_other_packages(kind, tmp_path, monkeypatch):
    (tmp_path / "llama_index" / kind / "other").mkdir(parents=True)
    (tmp_path / "llama_index" / kind / "other" / "__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    found = pkgutil.iter_modules(sys.modules[f"llama_index.{kind}"].__path__)
    assert {"caesar", "other"} <= {each.name for each in found}


def test_without_llamaindex_the_error_names_the_extra():
    program = (
        "import sys; sys.modules['llama_index.core'] = None; import llama_index.readers.caesar"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert 'pip install ".[llama-index]"' in done.stderr
