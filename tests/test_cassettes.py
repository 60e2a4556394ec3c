"""Replays recorded HTTP exchanges. `cassettes/README.md` says how to record them again."""

import inspect
from pathlib import Path

import pytest
import vcr

from caesar_agent import AsyncCaesar, Caesar, CitationTracker
from caesar_agent.engine import LocalIndex
from caesar_agent.engine.api._server import serve
from langchain_caesar import CaesarRetriever
from llama_index.readers.caesar import CaesarReader

CASSETTES = Path(__file__).parents[1] / "cassettes"
KEY = "key-for-recording"
QUESTION = "when does the last ferry leave"
QUOTE = "The last ferry leaves at 22:40."
FERRY = f"<title>Ferry</title><h1>Ferry</h1><p>{QUOTE} Bicycles travel free.</p>"


@pytest.fixture
def base_url(record_mode, site, tmp_path):
    """Our own server while recording. In a replay there is none, and no socket may connect."""
    if record_mode == "none":
        yield "http://127.0.0.1:9"
        return
    with LocalIndex(tmp_path / "index") as index:
        index.add(site.put("/ferry.html", FERRY), site.put("/tram.html", "<p>Trams run all day."))
    with serve(tmp_path / "index", api_key=KEY) as server:
        yield server.url


@pytest.fixture
def cassette(record_mode, base_url):
    recorder = vcr.VCR(
        record_mode=record_mode,
        match_on=("method", "path", "body"),
        filter_headers=["authorization"],
        # What the engine asks of the pages' own server is not the client's business.
        before_record_request=lambda request: request if request.method == "POST" else None,
    )
    return lambda name: recorder.use_cassette(str(CASSETTES / f"{name}.yaml"))


@pytest.fixture(autouse=True)
def _no_network_in_a_replay(record_mode, monkeypatch):
    def refuse(*_arguments):
        raise AssertionError("a replay tried to connect")

    if record_mode == "none":
        monkeypatch.setattr("socket.socket.connect", refuse)


@pytest.fixture(params=[Caesar, AsyncCaesar])
def client(request, base_url):
    return request.param(KEY, base_url, max_retries=0)


async def done(result):
    return await result if inspect.isawaitable(result) else result


async def test_search(cassette, client):
    with cassette("search"):
        found = await done(client.search(QUESTION, verbosity="full"))
    best = found.results[0]
    assert (best.title, best.provenance.capture_id is None) == ("Ferry", False)
    assert QUOTE in best.text


async def test_read_and_feedback(cassette, client):
    with cassette("read-and-feedback"):
        best = (await done(client.search(QUESTION))).results[0]
        read = await done(client.read(best, query="bicycles"))
        receipt = await done(client.feedback("result_helpful", best))
    assert "Bicycles travel free." in read.content.text
    assert receipt.accepted


async def test_ranged_read(cassette, client):
    with cassette("ranged-read"):
        best = (await done(client.search(QUESTION))).results[0]
        head = await done(client.read(best, max_chars=20))
        pin = {"start_char": head.content.char_count, "capture_id": head.provenance.capture_id}
        tail = await done(client.read(best, **pin))
    assert (head.content.truncated, tail.content.truncated) == (True, False)
    assert (head.content.text + tail.content.text).split() == (
        f"# Ferry {QUOTE} Bicycles travel free.".split()
    )


def through_langchain(client):
    retriever = CaesarRetriever(client=client, k=1)
    return (
        retriever.ainvoke(QUESTION) if type(client) is AsyncCaesar else retriever.invoke(QUESTION)
    )


def through_llamaindex(client):
    reader = CaesarReader(client=client)
    return (reader.aload_data if type(client) is AsyncCaesar else reader.load_data)(query=QUESTION)


@pytest.mark.parametrize("retrieve", [through_langchain, through_llamaindex])
async def test_drift_between_two_reads(cassette, client, retrieve, site, record_mode):
    name = retrieve.__name__.replace("through_", "drift-")
    with cassette(name), CitationTracker(client, ":memory:", max_capture_age=None) as tracker:
        document = (await done(retrieve(client)))[0]
        citation = tracker.cite("You can cross until 22:40.", document, quote=QUOTE)
        assert tracker.verify(citation.id).status == "unchanged"
        if record_mode != "none":
            site.edit("/ferry.html", "22:40", "21:40")
        verdict = tracker.verify(citation.id)
    assert (verdict.status, verdict.current_quote) == ("changed", "The last ferry leaves at 21:40.")


def test_no_cassette_holds_the_key():
    recordings = [each.read_text().lower() for each in CASSETTES.glob("*.yaml")]
    assert len(recordings) == 5
    assert not any(KEY in each or "authorization" in each for each in recordings)
