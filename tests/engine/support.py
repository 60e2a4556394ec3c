"""The engine at the level of the wire, and small documents to feed it."""

import json
import threading
from contextlib import contextmanager
from functools import cache
from http.server import ThreadingHTTPServer

import jsonschema

from tests.support.shared import SHARED

_SPEC = SHARED / "caesar" / "openapi-2026-06.json"
_SCHEMAS = {
    "/v1/search": "SearchResponse",
    "/v1/document": "DocumentResponse",
    "/v1/feedback": "FeedbackResponse",
}


@cache
def _validator(name):
    components = json.loads(_SPEC.read_text("utf-8"))["components"]
    schema = {"$ref": f"#/components/schemas/{name}", "components": components}
    return jsonschema.Draft202012Validator(schema)


class Wire:
    """Posts JSON. Where the specification is at hand, every response is checked against it."""

    def __init__(self, http):
        self.http = http

    def post(self, path, body, **options):
        response = self.http.post(path, json=body, **options)
        if _SPEC.exists():
            name = _SCHEMAS[path] if response.is_success else "ErrorEnvelope"
            _validator(name).validate(response.json())
        return response

    def ok(self, path, body, **options):
        response = self.post(path, body, **options)
        assert response.status_code == 200, response.text
        return response.json()

    def error(self, path, body, **options):
        """The status, the code and the message."""
        response = self.post(path, body, **options)
        error = response.json()["error"]
        return response.status_code, error["code"], error["message"]

    def search(self, query, **fields):
        return self.ok("/v1/search", {"query": query, **fields})

    def found(self, query, **fields):
        """The last part of each result's URL."""
        results = self.search(query, **fields)["results"]
        return [result["canonical_url"].rpartition("/")[2] for result in results]

    def read(self, source, **fields):
        return self.ok("/v1/document", {"canonical_url": _url(source), **fields})

    def text(self, source):
        return self.read(source)["content"]["text"]

    def refusal(self, source):
        return self.error("/v1/document", {"canonical_url": _url(source)})


def _url(source):
    return source if isinstance(source, str) else source.as_uri()


def codes(body):
    return [warning["code"] for warning in body["warnings"]]


@contextmanager
def serving(handler):
    """Serve a request handler on loopback, and yield the origin."""
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def pdf(*pages, trailer=""):
    """A PDF from each page's content stream."""
    font = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>"
    kids = " ".join(f"{3 + 2 * number} 0 R" for number in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for stream in pages:
        objects.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 612 792]/Contents {len(objects) + 2} 0 R"
            f"/Resources<</Font<</F {font}>>>>>>"
        )
        objects.append(f"<</Length {len(stream)}>>\nstream\n{stream}\nendstream")
    objects.append("<</Title(Harbour report)/CreationDate(D:20250304120000Z)>>")
    body, offsets = "%PDF-1.4\n", ""
    for number, content in enumerate(objects, 1):
        offsets += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    return (
        f"{body}xref\n0 {size}\n0000000000 65535 f \n{offsets}"
        f"trailer\n<</Size {size}/Root 1 0 R/Info {size - 1} 0 R{trailer}>>\n"
        f"startxref\n{len(body)}\n%%EOF\n"
    ).encode("cp1252")


def line(text, y, size=12):
    return f"BT /F {size} Tf 72 {y} Td ({text}) Tj ET\n"
