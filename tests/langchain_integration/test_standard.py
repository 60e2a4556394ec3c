"""LangChain's own suites, with no test skipped or overridden."""

import pytest
from langchain_tests.integration_tests import RetrieversIntegrationTests, ToolsIntegrationTests
from langchain_tests.unit_tests import ToolsUnitTests

from langchain_caesar import CaesarReadTool, CaesarRetriever, CaesarSearchTool, CaesarToolkit


class TestRetriever(RetrieversIntegrationTests):
    retriever_constructor = CaesarRetriever
    retriever_query_example = "widget"

    @pytest.fixture(autouse=True)
    def _backend(self, shared, monkeypatch):
        monkeypatch.setenv("CAESAR_BASE_URL", shared.base_url)


class EachTool:
    tool_constructor = None
    tool_invoke_params_example = None

    @pytest.fixture(autouse=True, params=["search", "read", "cite", "recall"])
    def _choose(self, request, shared, monkeypatch):
        monkeypatch.setenv("CAESAR_BASE_URL", shared.base_url)
        *_, cite, recall = CaesarToolkit(shared.tracker).get_tools()
        page = (shared.docs / "pricing.md").as_uri()
        self.tool_constructor, self.tool_invoke_params_example = {
            "search": (CaesarSearchTool, {"query": "widget", "max_results": 2}),
            "read": (CaesarReadTool, {"source": page}),
            "cite": (cite, {"claim": "The Team plan costs $40 per month.", "source": page}),
            "recall": (recall, {"query": "plan"}),
        }[request.param]


class TestToolsUnit(EachTool, ToolsUnitTests):
    pass


class TestToolsIntegration(EachTool, ToolsIntegrationTests):
    pass
