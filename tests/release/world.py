"""The backend, model and pickling that the fixtures were written with, and are read with."""

import io
import json
import pickle
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

from tests.support.hosted import Hosted

FIXTURES = Path(__file__).parent / "0.1.0"
SUPPORT, PRICES = "https://example.org/support", "https://example.org/prices"
CLAIM = "Widget is supported until May 2027."
PRICE = "The Team plan costs 40 euros a month."
THREAD = {"configurable": {"thread_id": "one"}}
STORED_BACKEND = "http://127.0.0.1:9"
"""Stands in a fixture's store for the backend, whose port differs in every run."""


class Backend(Hosted):
    """The stand-in for hosted Caesar, on loopback and with search. Its pages keep their URLs."""

    def __init__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.backend = self
        super().__init__(f"http://127.0.0.1:{self._server.server_port}")
        self.pages[SUPPORT] = f"# Support\n\n{CLAIM}\n"
        self.pages[PRICES] = f"# Prices\n\n{PRICE}\n"
        self._urls.update({_id(url): url for url in self.pages})

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *exc_info):
        self._server.shutdown()
        self._server.server_close()

    def edit(self, url, old, new):
        assert old in self.pages[url]
        self.pages[url] = self.pages[url].replace(old, new)

    def answer(self, request):
        if self.fault or request.url.path != "/v1/search":
            return self._answer(request)
        query = json.loads(request.content)["query"].lower()
        results = [self._result(url) for url, text in self.pages.items() if query in text.lower()]
        return httpx.Response(200, json={"search_id": _id(query), "results": results})

    def _result(self, url):
        text = self.pages[url]
        heading, passage = text.strip().split("\n\n")[:2]
        return {
            "rank": 1,
            "doc_id": _id(url),
            "canonical_url": url,
            "title": heading.removeprefix("# "),
            "metadata": {"content_digest": self.digest(text)},
            "passages": [{"passage_id": _id(passage), "doc_id": _id(url), "text": passage}],
        }


def _id(text):
    return str(uuid.uuid5(uuid.NAMESPACE_URL, text))


class _Handler(BaseHTTPRequestHandler):
    disable_nagle_algorithm = True

    def do_POST(self):
        backend = self.server.backend
        body = self.rfile.read(int(self.headers["Content-Length"]))
        answer = backend.answer(httpx.Request("POST", backend.base_url + self.path, content=body))
        try:
            self.send_response(answer.status_code)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(answer.content)))
            self.end_headers()
            self.wfile.write(answer.content)
        except ConnectionError:
            pass  # The client timed out.

    def log_message(self, *args):
        pass


class AgreeingModel:
    """A chat model for `ChatJudge`. Pickles name it `release.world:AgreeingModel`."""

    def invoke(self, messages):
        return "SUPPORTED"


def dumps(value, places):
    """Pickle, with a placeholder for each of `places`: {"<folder>": "/data"} hides "/data".

    A pickled tracker holds its store's absolute path and its backend's URL. All else is as
    `pickle.dumps` writes it.
    """

    class Pickler(pickle.Pickler):
        def persistent_id(self, value):
            if type(value) is str:
                for placeholder, place in places.items():
                    if place in value:
                        return value.replace(place, placeholder)
            return None

    file = io.BytesIO()
    Pickler(file, protocol=4).dump(value)
    return file.getvalue()


class Unpickler(pickle.Unpickler):
    """Reads what `dumps` wrote. `names` collects each `module:qualname` that it looked up."""

    def __init__(self, data, places):
        super().__init__(io.BytesIO(data))
        self.places, self.names = places, set()

    def persistent_load(self, text):
        for placeholder, place in self.places.items():
            text = text.replace(placeholder, place)
        return text

    def find_class(self, module, name):
        self.names.add(f"{module}:{name}")
        return super().find_class(__name__ if module == "release.world" else module, name)


def places_of(backend, folder):
    return {"<backend>": backend.base_url, "<folder>": str(folder.resolve())}


def agent_on(tracker, server, saver):
    from langchain.agents import create_agent
    from langchain_openai import ChatOpenAI

    from langchain_caesar import CaesarToolkit, CitationMiddleware

    return create_agent(
        ChatOpenAI(base_url=server.openai_url, api_key="none", model="scripted"),
        CaesarToolkit(tracker=tracker).get_tools(),
        middleware=[CitationMiddleware(tracker, max_age=0)],
        checkpointer=saver,
    )
