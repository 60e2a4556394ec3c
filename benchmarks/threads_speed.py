"""The CPU time that the middleware adds to a model call, when 30 sources have not changed.

    python -m benchmarks.threads_speed [--rounds 41]

The backend is a loopback server in another process, so its time is not counted.
"""

import argparse
import multiprocessing
import statistics
import tempfile
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
from langchain.agents import create_agent
from langchain.agents.middleware import ModelRequest, ModelResponse
from langchain_core.messages import AIMessage, HumanMessage

from benchmarks.threads import Scripted
from caesar_agent import Caesar, CitationTracker
from langchain_caesar import CaesarToolkit, CitationMiddleware
from tests.support.hosted import Hosted

SOURCES = 30
TURNS = (30, 300)
URLS = [f"https://example.org/depot/{number}" for number in range(SOURCES)]


def fact(number):
    return f"Depot {number} stores {1000 + number} crates of apples."


def page(number):
    filler = (f"Aisle {n} is swept every morning, before the lorries arrive." for n in range(40))
    return "\n\n".join([f"# Depot {number}", fact(number), *filler])


def serve(port):
    hosted = Hosted()
    hosted.pages.update({url: page(number) for number, url in enumerate(URLS)})

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            response = hosted._answer(httpx.Request("POST", "/", content=body))
            self.send_response(response.status_code)
            self.send_header("Content-Length", str(len(response.content)))
            self.end_headers()
            self.wfile.write(response.content)

        def log_message(self, *args):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    port.put(server.server_port)
    server.serve_forever()


@contextmanager
def backend():
    port = multiprocessing.Queue()
    process = multiprocessing.Process(target=serve, args=(port,), daemon=True)
    process.start()
    try:
        yield f"http://127.0.0.1:{port.get()}"
    finally:
        process.terminate()


def thread(tracker, *, cited):
    """Thirty turns, each of which reads one page and answers from it."""
    messages = []
    for number, url in enumerate(URLS):
        read = {"name": "caesar_read", "args": {"source": url}, "id": f"call_{number}"}
        answer = fact(number) + (f" [S{number + 1}]" if cited else "")
        model = Scripted(responses=[AIMessage("", tool_calls=[read]), AIMessage(answer)])
        tools, guard = CaesarToolkit(tracker).get_tools(), CitationMiddleware(tracker)
        agent = create_agent(model, tools, middleware=[guard])
        messages = agent.invoke({"messages": [*messages, ("user", "And the next?")]})["messages"]
    return messages


def model_call(tracker, messages):
    """A function that runs the middleware around a model that answers at once."""
    messages = [*messages, HumanMessage("Thanks.")]
    middleware = CitationMiddleware(tracker, max_age=0)
    request = ModelRequest(
        model=Scripted(responses=[]), messages=messages, state={"messages": messages}
    )
    return lambda: middleware.wrap_model_call(request, lambda _: ModelResponse([AIMessage("Bye.")]))


def cpu_ms(calls, rounds):
    """The median of each call's CPU time. They take turns, so that all meet the same load."""
    times = [[] for _ in calls]
    for _ in range(rounds + 1):
        for call, taken in zip(calls, times, strict=True):
            start = time.process_time()
            call()
            taken.append(time.process_time() - start)
    return [statistics.median(taken[1:]) * 1000 for taken in times]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=41)
    rounds = parser.parse_args().rounds
    print("| Thread | 30 bare requests | 30 turns | 300 turns |\n|---|---|---|---|")
    with backend() as url, httpx.Client() as http, Caesar(base_url=url) as client:

        def bare():
            for each in URLS:
                body = {"canonical_url": each, "include": ["metadata"]}
                http.post(f"{url}/v1/document", json=body).raise_for_status().json()

        for name, cited in (("No claim", False), ("A claim on each page", True)):
            with tempfile.TemporaryDirectory() as folder:
                tracker = CitationTracker(client, Path(folder, "citations.db"))
                messages = thread(tracker, cited=cited)
                calls = [model_call(tracker, messages * (turns // SOURCES)) for turns in TURNS]
                base, short, long = cpu_ms([bare, *calls], rounds)
                tracker.close()
            print(
                f"| {name} | {base:.0f} ms "
                f"| {short:.0f} ms ({short / base:.1f} times the requests) "
                f"| {long:.0f} ms ({long / short:.1f} times the 30 turns) |"
            )


if __name__ == "__main__":
    main()
