"""A stand-in for a hosted backend that serves Markdown from memory, for tests of the tracker."""

import hashlib
import json
import uuid
from datetime import UTC, datetime

import httpx

from caesar_agent import Caesar


class Hosted:
    """Set `pages[url]` to publish. `requests` lists ("metadata" | "content" | "feedback", url)."""

    def __init__(self, base_url="http://127.0.0.1:9"):
        self.base_url = base_url
        self.pages = {}
        self.requests = []
        self.digests = True
        self.capture_time = None  # Now, unless set.
        self.fault = None  # A response to give instead, or a function of the request's body.
        self._urls = {}

    def client(self):
        http = httpx.Client(transport=httpx.MockTransport(self._answer))
        return Caesar(base_url=self.base_url, http_client=http, max_retries=0)

    def count(self, kind):
        return sum(each == kind for each, _ in self.requests)

    def digest(self, text):
        return "sha256:" + hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()

    def _answer(self, request):
        body = json.loads(request.content)
        url = body.get("canonical_url") or self._urls.get(body.get("doc_id"))
        kind = "content" if "content" in body.get("include", ()) else "metadata"
        self.requests.append(("feedback" if "event_type" in body else kind, url))
        if fault := self.fault(body) if callable(self.fault) else self.fault:
            return fault
        if "event_type" in body:
            return httpx.Response(200, json={"accepted": True})
        if url not in self.pages:
            return error(404, "document_not_found")
        text, doc_id = self.pages[url], str(uuid.uuid5(uuid.NAMESPACE_URL, url))
        self._urls[doc_id] = url
        time = self.capture_time or datetime.now(UTC)
        capture_id = str(uuid.uuid5(uuid.NAMESPACE_URL, f"{url} {time.date()}"))
        answer = {
            "doc": {"doc_id": doc_id, "canonical_url": url, "latest_capture_id": capture_id},
            "provenance": {"capture_id": capture_id, "capture_time": time.isoformat()},
        }
        if self.digests:
            answer["doc"]["content_digest"] = self.digest(text)
        if kind == "content":
            answer["content"] = {"text": text, "truncated": False, "char_count": len(text)}
        return httpx.Response(200, content=json.dumps(answer))


def error(status, code):
    body = {"type": "error", "request_id": str(uuid.uuid4()), "error": {"code": code}}
    return httpx.Response(status, json=body)
