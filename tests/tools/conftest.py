import json
import uuid

import httpx
import pytest

from caesar_agent import Caesar, CitationTracker
from caesar_agent._core.flow import run
from caesar_agent._text.printing import encodable
from caesar_agent.tools import Toolbox
from caesar_agent.tracker import tracking_of
from tests.support.hosted import Hosted


class Searchable(Hosted):
    """Every search finds every page, whatever its filters. `bodies` lists what was sent."""

    def __init__(self):
        super().__init__()
        self.bodies = []
        self.redirects = {}
        self.title = "Title"
        self.search_id = str(uuid.uuid4())
        http = httpx.Client(transport=httpx.MockTransport(self._route))
        client = Caesar(base_url=self.base_url, http_client=http, max_retries=0)
        self.tracker = CitationTracker(client, store=":memory:", send_feedback=True)

    def tools(self, **options):
        """A function that calls a tool of a new toolbox."""
        tracking = tracking_of(self.tracker)
        toolbox = Toolbox(tracking.api, tracking, **options)
        return lambda name, **arguments: run(toolbox.call(f"caesar_{name}", arguments))

    def id_of(self, text):
        return str(uuid.uuid5(uuid.NAMESPACE_URL, encodable(text)))

    def _route(self, request):
        self.bodies.append(json.loads(request.content))
        if request.url.path == "/v1/search" and not self.fault:
            return self._found()
        response = self._answer(request)
        if self.redirects and "doc" in (body := response.json()):
            body["doc"]["source_url"] = self.redirects.get(body["doc"]["canonical_url"])
            return httpx.Response(200, json=body)
        return response

    def _found(self):
        results = [
            {
                "rank": rank,
                "doc_id": self.id_of(url),
                "canonical_url": url,
                "source_url": self.redirects.get(url),
                "title": self.title,
                "passages": [{"passage_id": self.id_of(p), "text": p} for p in text.split("\n\n")],
            }
            for rank, (url, text) in enumerate(self.pages.items(), 1)
        ]
        body = {"search_id": self.search_id, "results": results}
        return httpx.Response(200, content=json.dumps(body))


@pytest.fixture
def backend():
    return Searchable()
