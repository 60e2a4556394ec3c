"""Writes the record and the fixtures of a release, with that release's own code.

Run it once, with the Python of a checkout of the release:

    cd tests && RELEASED_CHECKOUT/.venv/bin/python -B -m release.generate

It runs in `tests/` so that this checkout's `caesar_agent` is not on the path. What it wrote is
never regenerated: if a test fails on it, users' code or data would fail too. For a new release,
name a new folder in `world.FIXTURES`, and keep testing the old one.
"""

import inspect
import json
import os
import sqlite3
import tempfile
import typing
from contextlib import closing
from enum import Enum
from pathlib import Path

from langgraph.checkpoint.sqlite import SqliteSaver
from llama_index.core import MockEmbedding, Settings, VectorStoreIndex
from llama_index.core.base.response.schema import Response

import caesar_agent as ca
import langchain_caesar as lc
from caesar_agent import engine
from llama_index.postprocessor.caesar import DriftPostprocessor, cite_response
from llama_index.readers.caesar import CaesarReader
from llama_index.retrievers.caesar import CaesarRetriever
from llama_index.tools.caesar import CaesarToolSpec
from tests.support.model_server import Call, ModelServer

from . import surface, world
from .world import CLAIM, FIXTURES, PRICE, PRICES, SUPPORT, THREAD

COMMANDS = (
    "demo search read cite verify list history renew forget check report export import "
    "add sources remove serve mcp"
)
PROTOCOLS = {"__init__", "__enter__", "__exit__", "__aenter__", "__aexit__"}
# These have no underscore, but their values are of internal types.
INTERNAL = {"toolbox", "spec", "state_schema", "model_config", "model_post_init"}


def options_of(owner, function, name):
    """The keywords that a function's `**name` accepts, if they are known."""
    if function.__name__ in ("aload_data", "alazy_load_data"):
        lazy = owner.lazy_load_data
        return [*list(surface.parameters(lazy))[:-1], *options_of(owner, lazy, "options")]
    annotation = function.__annotations__.get(name)
    if typing.get_origin(annotation) is typing.Unpack:
        return list(typing.get_args(annotation)[0].__annotations__)
    if function.__name__ == "__init__" and name.endswith("options"):
        fields = getattr(owner, "model_fields", ()) if name == "options" else ()
        return [*options_of(None, ca.Caesar.search, "options"), *sorted(set(fields) - INTERNAL)]
    return {
        "caesar_search": ["max_results", "include_domains", "exclude_domains", "published_after"],
        "caesar_read": ["query", "start_char"],
    }.get(function.__name__)


def describe_function(function, owner=None):
    parameters = surface.parameters(function)
    for name, each in parameters.items():
        if each["kind"] == "VAR_KEYWORD" and (options := options_of(owner, function, name)):
            each["options"] = options
    if function.__name__ in ("aload_data", "alazy_load_data"):
        # They pass everything on, so they take what `lazy_load_data` takes.
        parameters["args"]["options"] = []
    return {"async": inspect.iscoroutinefunction(function), "parameters": parameters}


def describe_class(kind, public):
    ours = [base for base in kind.__mro__ if surface.is_ours(base.__module__)]
    declared = {name for base in ours for name in vars(base).get("__annotations__", ())}
    fields = [name for name in surface.fields_of(kind) if name in declared - INTERNAL]
    names = {name for base in ours for name in vars(base) if name[0] != "_" or name in PROTOCOLS}
    if kind in (engine.Server, ca.Judge) or issubclass(kind, Enum):
        names.discard("__init__")  # Users do not call these.
    members = {name: getattr(kind, name) for name in sorted(names - INTERNAL - set(fields))}
    methods = {name: each for name, each in members.items() if inspect.isroutine(each)}
    bases = [name for name, each in public.items() if each in kind.__mro__[1:]]
    bases += [
        f"{base.__module__}:{base.__name__}"
        for base in kind.__bases__ + tuple(b for each in ours for b in each.__bases__)
        if not surface.is_ours(base.__module__) and base.__module__ != "typing"
    ]
    return {
        "bases": sorted(set(bases) - {"builtins:object"}),
        "fields": fields,
        "attributes": sorted(members.keys() - methods.keys()),
        "values": {each.name: each.value for each in kind} if issubclass(kind, Enum) else {},
        "methods": {name: describe_function(each, kind) for name, each in methods.items()},
    }


def errors(verdict, public):
    made = {}
    for kind in public.values():
        if inspect.isclass(kind) and issubclass(kind, Exception):
            details = {}
            if issubclass(kind, ca.APIError):
                details = {"status": 400, "code": "no", "request_id": "r", "details": {"a": 1}}
            elif issubclass(kind, ca.QuoteNotFoundError):
                details = {"nearest": CLAIM}
            made[kind.__name__] = kind(verdict if kind is ca.StaleClaimError else "No.", **details)
    return made


def values(backend, tracker, public):
    """What the library hands out, from a page that changed and one that did not."""
    client = ca.Caesar(base_url=backend.base_url)
    search = client.search("supported")
    citation = tracker.cite(CLAIM, search.results[0])
    tracker.cite(PRICE, PRICES, quote="40 euros")
    reader = CaesarReader(client=client)
    index = VectorStoreIndex.from_documents(reader.load_data(urls=[SUPPORT, PRICES]))
    (numbered,) = CaesarRetriever(client=client).retrieve("supported")
    numbered.node.set_content(f"Source 1:\n{CLAIM}\n")
    made = {
        "search_response": search,
        "search_results": search.results,
        "document_response": client.read(SUPPORT),
        "feedback_response": client.feedback("result_helpful", search.results[0]),
        "snapshot": client.snapshot(SUPPORT),
        "citation": citation,
        "citations": tracker.citations(),
        "cited_sources": cite_response(Response(f"{CLAIM[:-1]} [1].", [numbered]), tracker),
    }
    backend.edit(SUPPORT, "2027", "2026")
    verdict = tracker.verify(citation)
    made |= {
        "verdict": verdict,
        "diff": verdict.diff,
        "verdicts": tracker.verify_all(),
        "history": tracker.history(citation),
        "refresh_report": reader.refresh(index),
        "errors": errors(verdict, public),
    }
    backend.edit(SUPPORT, "2026", "2027")
    return made | full_responses()


def full_responses():
    """The embedded engine's values, and responses with every nested model."""
    Path("page.md").write_text(f"# Support\n\n{CLAIM}\n")
    Path("broken.pdf").write_text("Not a PDF.")
    with engine.LocalIndex("index") as index, ca.Caesar(base_url="local:index") as client:
        report = index.add("page.md", "broken.pdf")
        search = client.search("supported", verbosity="full").model_dump()
        search |= {"integration_results": {"total": 1}, "warnings": [{"code": "slow"}]}
        sections = ["metadata", "content", "passages", "capture_history"]
        return {
            "add_report": report,
            "index_sources": index.sources(),
            "full_search_response": ca.SearchResponse.model_validate(search),
            "full_document_response": client.read("page.md", include=sections),
        }


def components(backend, tracker):
    """Each is used before it is pickled, so that it holds what use leaves in it."""
    url = backend.base_url
    client = ca.Caesar(base_url=url, timeout=7, max_retries=1)
    judge = ca.ChatJudge(world.AgreeingModel(), name="agreeing")
    toolkit, spec = lc.CaesarToolkit(tracker, max_chars=4000), CaesarToolSpec(tracker=tracker)
    toolkit.get_tools()[0].invoke("supported")
    spec.caesar_search("supported")
    missing = "https://example.org/missing"
    loader = lc.CaesarLoader(urls=[SUPPORT, missing], client=client, continue_on_failure=True)
    reader, postprocessor = CaesarReader(tracker=tracker), DriftPostprocessor(tracker, max_age=0)
    retriever = CaesarRetriever(1, client=client)
    nodes = retriever.retrieve("supported")
    postprocessor.postprocess_nodes(nodes)
    return {
        "client": client,
        "async_client": ca.AsyncCaesar(base_url=url),
        "local_client": ca.Caesar(base_url="local:index"),
        "tracker": tracker,
        "async_tracker": ca.AsyncCitationTracker(ca.AsyncCaesar(base_url=url), "store.sqlite"),
        "judged_tracker": ca.CitationTracker(client, "store.sqlite", judge),
        "chat_judge": judge,
        "langchain_documents": loader.load(),
        "langchain_loader": loader,
        "langchain_key_encoder": lc.CaesarLoader.key_encoder,
        "langchain_retriever": lc.CaesarRetriever(k=1, base_url=url, max_results=3),
        "langchain_search_tool": lc.CaesarSearchTool(client=client),
        "langchain_read_tool": lc.CaesarReadTool(client=client, include_domains=["example.org"]),
        "langchain_toolkit": toolkit,
        "langchain_tools": toolkit.get_tools(),
        "langchain_middleware": lc.CitationMiddleware(tracker, max_age=0, policy="raise"),
        "llama_index_documents": reader.load_data(urls=[SUPPORT]),
        "llama_index_nodes": nodes,
        "llama_index_reader": reader,
        "llama_index_retriever": retriever,
        "llama_index_postprocessor": postprocessor,
        "llama_index_tool_spec": spec,
        "llama_index_tools": spec.to_tool_list(),
    }


def write_thread(client):
    with (
        ca.CitationTracker(client, "thread-store.sqlite") as tracker,
        ModelServer() as server,
        SqliteSaver.from_conn_string("thread.sqlite") as saver,
    ):
        server.say(
            [Call("caesar_search", query="supported"), Call("caesar_search", query="Team plan")],
            Call("caesar_cite", claim=PRICE, source="S2"),
            f"{CLAIM[:-1]} [S1].",
        )
        agent = world.agent_on(tracker, server, saver)
        agent.invoke({"messages": "Tell me about Widget."}, THREAD, durability="exit")
        assert len(tracker.citations()) == 2


def write_index(client):
    with ca.CitationTracker(client, "index-store.sqlite") as tracker:
        documents = CaesarReader(tracker=tracker).load_data(urls=[SUPPORT, PRICES])
    VectorStoreIndex.from_documents(documents).storage_context.persist(FIXTURES / "llama-index")


def keep_database(name):
    """Copy a database to the fixtures, in small pages and without this run's port."""
    with closing(sqlite3.connect(name, isolation_level=None)) as db:
        if "store" in name:
            for table in ("caesar_citations", "caesar_baselines"):
                db.execute(f"UPDATE {table} SET backend = ?", [world.STORED_BACKEND])
        db.execute("PRAGMA page_size = 512")
        db.execute("VACUUM INTO ?", [str(FIXTURES / name)])


def field_types(kind, seen):
    """Add to `seen` our classes in an annotation, and those in their fields."""
    for each in typing.get_args(kind):
        field_types(each, seen)
    if inspect.isclass(kind) and surface.is_ours(kind.__module__) and kind not in seen:
        seen.add(kind)
        for each in getattr(kind, "model_fields", {}).values():
            field_types(each.annotation, seen)
        for each in getattr(kind, "__dataclass_fields__", {}).values():
            field_types(each.type, seen)


def pickled_names(public, in_fixtures):
    """Every global of ours that a user's pickle can name."""
    found = set()
    for each in public.values():
        field_types(each, found)
    try:
        ca.ChatJudge(type("Vague", (), {"invoke": lambda *_: "Perhaps"})()).supports("a", "b")
    except Exception as error:  # A judge's error is not exported, but it reaches users.
        found.add(type(error))
    names = {f"{each.__module__}:{each.__qualname__}" for each in (*found, *public.values())}
    return sorted(filter(surface.is_ours, names | in_fixtures))


def write_json(name, value, places):
    text = json.dumps(value, indent=1)
    for placeholder, place in places.items():
        text = text.replace(place, placeholder)
    (FIXTURES / name).write_text(text + "\n")


def main(backend, folder):
    (FIXTURES / "pickles").mkdir(parents=True)  # It fails if the fixtures exist.
    Settings.embed_model = MockEmbedding(embed_dim=2)
    public, places = surface.public_objects(), world.places_of(backend, folder)
    client, names = ca.Caesar(base_url=backend.base_url), set()
    with ca.CitationTracker(client, "store.sqlite") as tracker:
        handed_out = values(backend, tracker, public)
        write_json("values.json", surface.plain(handed_out), places)
        for name, value in (handed_out | components(backend, tracker)).items():
            data = world.dumps(value, places)
            (FIXTURES / "pickles" / f"{name}.pickle").write_bytes(data)
            unpickler = world.Unpickler(data, places)
            unpickler.load()
            names |= unpickler.names
    write_thread(client)
    write_index(client)
    for name in ("store", "thread", "thread-store", "index-store"):
        keep_database(f"{name}.sqlite")
    (session := folder / "session").mkdir()
    record = {
        "names": {
            name: describe_class(each, public) if inspect.isclass(each) else describe_function(each)
            for name, each in public.items()
        },
        "pickled_names": pickled_names(public, names),
        "program_flags": surface.arguments()["flags"],
        "commands": {name: surface.arguments(name) for name in COMMANDS.split()},
        "command_results": surface.command_results(session),
        "failure_exits": surface.failure_exits(),
        "tools": surface.tool_schemas(session),
        "http": surface.http_routes(session),
    }
    write_json("record.json", record, places)


if __name__ == "__main__":
    for variable in ("CAESAR_API_KEY", "CAESAR_BASE_URL", "CAESAR_STORE"):
        os.environ.pop(variable, None)
    with world.Backend() as stand_in, tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main(stand_in, Path(scratch))
