"""The client and the engine over real TLS, with an authority that the test makes."""

import json
import ssl
import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import trustme

from caesar_agent import AsyncCaesar, Caesar, InvalidArgumentError, TransportError
from caesar_agent.engine import LocalIndex


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.answer("text/html", "<p>A berth costs 12 euros.")

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer("application/json", json.dumps({"search_id": "found", "results": []}))

    def answer(self, media_type, text):
        self.send_response(200)
        self.send_header("Content-Type", media_type)
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *args):
        pass


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Start a server with a certificate for `name`, and return its URL."""
    trusted = trustme.CA()
    trusted.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))

    def serve(name="127.0.0.1", authority=trusted):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert(name).configure_cert(context)
        server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        stack.callback(server.shutdown)
        return f"https://127.0.0.1:{server.server_port}"

    with ExitStack() as stack:
        yield serve


@pytest.fixture(params=["another name", "another authority"])
def impostor(request, serve):
    return serve("a.example") if request.param == "another name" else serve(authority=trustme.CA())


@pytest.fixture
def index(tmp_path):
    with LocalIndex(tmp_path / "index") as index:
        yield index


async def test_the_client_talks_to_a_trusted_server(serve):
    url = serve()
    assert Caesar(base_url=url).search("berth").search_id == "found"
    assert (await AsyncCaesar(base_url=url).search("berth")).search_id == "found"


async def test_the_client_refuses_a_false_certificate(impostor):
    with pytest.raises(TransportError, match="certificate verify failed"):
        Caesar(base_url=impostor, max_retries=0).search("berth")
    with pytest.raises(TransportError, match="certificate verify failed"):
        await AsyncCaesar(base_url=impostor, max_retries=0).search("berth")


def test_the_engine_reads_a_trusted_site(serve, index):
    url = serve()
    assert index.add(url).failed == []
    assert (
        Caesar(base_url=f"local:{index.directory}").snapshot(url).text
        == "A berth costs 12 euros.\n"
    )


def test_the_engine_refuses_a_false_certificate(impostor, index):
    (failure,) = index.add(impostor).failed
    assert "certificate verify failed" in failure.cause


@pytest.mark.parametrize("content", [None, "No certificate."])
def test_a_useless_certificate_file_is_named(serve, index, tmp_path, monkeypatch, content):
    url, file = serve(), tmp_path / "useless.pem"
    if content:
        file.write_text(content)
    monkeypatch.setenv("SSL_CERT_FILE", str(file))
    with pytest.raises(InvalidArgumentError, match="SSL_CERT_FILE"):
        Caesar(base_url=url).search("berth")
    assert "SSL_CERT_FILE" in index.add(url).failed[0].cause
