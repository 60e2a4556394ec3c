from caesar_agent import Caesar, CitationTracker
from caesar_agent._core.flow import run
from caesar_agent.engine import LocalIndex
from caesar_agent.tools import Toolbox
from caesar_agent.tracker import tracking_of


def test_a_redirect_on_the_engine_cannot_leave_the_allowed_domains(site, tmp_path):
    outside = site.put("/inner.html", "<p>The gate code is 4821.</p>")
    site.put("/outer.html", "", status=302, headers={"Location": outside})
    inside = site.origin.replace("127.0.0.1", "localhost") + "/outer.html"
    with LocalIndex(tmp_path) as index, Caesar(base_url=index.base_url) as client:
        assert len(index.add(inside, outside).added) == 2
        assert client.read(inside).doc.source_url == outside

        tracking = tracking_of(CitationTracker(client, ":memory:"))
        toolbox = Toolbox(tracking.api, tracking, search_options={"include_domains": "localhost"})
        for name, arguments in {
            "caesar_search": {"query": "gate code"},
            "caesar_read": {"source": inside},
            "caesar_cite": {"claim": "There is a gate code.", "source": inside},
        }.items():
            assert "4821" not in run(toolbox.call(name, arguments)).text, name
