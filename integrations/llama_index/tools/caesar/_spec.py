"""`CaesarToolSpec`."""

from typing import Any, Unpack

from llama_index.core.tools import FunctionTool, ToolMetadata
from llama_index.core.tools.tool_spec.base import SPEC_FUNCTION_TYPE, BaseToolSpec
from pydantic import SecretStr

from caesar_agent import (
    AsyncCaesar,
    AsyncCitationTracker,
    Caesar,
    CitationTracker,
    InvalidArgumentError,
)
from caesar_agent.adapters import public
from caesar_agent.client import SearchOptions
from caesar_agent.documents import shared_api
from caesar_agent.tools import DEFAULT_MAX_CHARS, Toolbox
from caesar_agent.tracker import Duration, tracking_of
from llama_index.tools.caesar._tool import CaesarTool


@public("llama_index.tools.caesar")
class CaesarToolSpec(BaseToolSpec):
    """`caesar_search` and `caesar_read`; with a tracker, `caesar_cite` and `caesar_recall` too."""

    spec_functions = ["caesar_search", "caesar_read", "caesar_cite", "caesar_recall"]  # noqa: RUF012

    _as_blocks = False  # Pickles of release 0.1.0 lack it.

    def __init__(
        self,
        *,
        api_key: str | SecretStr | None = None,
        base_url: str | None = None,
        client: Caesar | AsyncCaesar | None = None,
        tracker: CitationTracker | AsyncCitationTracker | None = None,
        max_chars: int = DEFAULT_MAX_CHARS,
        max_age: Duration = 0,
        remind_to_cite: bool = False,
        search_result_blocks: bool = False,
        **options: Unpack[SearchOptions],
    ) -> None:
        """Check the settings. Nothing is sent until a tool is called.

        Args:
            api_key: As for `Caesar`.
            base_url: As for `Caesar`.
            client: Either kind of client, in place of those two. By default the tracker's.
            tracker: Adds the tools that cite and recall.
            max_chars: The most text that one call gives the model.
            max_age: How old a check may be for `caesar_recall` to rely on it.
            remind_to_cite: End each result with one line on how to cite it, for small models.
            search_result_blocks: Return pages as `CitableBlock`s, which Anthropic's models are sent
                as `search_result` blocks and cite by themselves. Other providers do not take them.
            **options: Those of `Caesar.search`. `include_domains` and `exclude_domains` bind all
                the tools, whatever the model asks for; the rest are defaults.
        """
        tracking = None if tracker is None else tracking_of(tracker)
        api = shared_api(client, tracking, api_key=api_key, base_url=base_url)
        self._backend, self._as_blocks = api.backend, search_result_blocks
        self._toolbox = Toolbox(
            api,
            tracking,
            max_chars=max_chars,
            max_age=max_age,
            remind_to_cite=remind_to_cite,
            search_options=options,
        )
        self.spec_functions = [spec.name for spec in self._toolbox.specs]

    def __repr__(self) -> str:
        return f"CaesarToolSpec(base_url={self._backend!r}, tools={self.spec_functions})"

    def to_tool_list(
        self,
        spec_functions: list[SPEC_FUNCTION_TYPE] | None = None,
        func_to_metadata_mapping: dict[str, ToolMetadata] | None = None,
    ) -> list[FunctionTool]:
        """The tools, or those that `spec_functions` names. Each is both sync and async."""
        names = (f if isinstance(f, str) else f[0] for f in spec_functions or self.spec_functions)
        given = func_to_metadata_mapping or {}
        return [self._tool(name, given.get(name), as_blocks=self._as_blocks) for name in names]

    def caesar_search(self, query: str, **arguments: Any) -> str:
        """The text that a model would get for this search.

        Args:
            query: What to look for.
            **arguments: The tool's other arguments, such as `max_results`.
        """
        return self._tool("caesar_search").call(query, **arguments).content

    def caesar_read(self, source: str, **arguments: Any) -> str:
        """The text that a model would get for this read.

        Args:
            source: A label such as "S1", a URL or a `doc_id`.
            **arguments: `query`, `start_char` or `links`.
        """
        return self._tool("caesar_read").call(source, **arguments).content

    def caesar_cite(self, claim: str, source: str, quote: str | None = None) -> str:
        """Store the claim, and return the text that a model would get.

        Args:
            claim: One sentence that makes sense on its own.
            source: A label such as "S1", a URL or a `doc_id`.
            quote: The page's exact words. Without them, the page must confirm the claim.
        """
        return self._tool("caesar_cite").call(claim, source, quote).content

    def caesar_recall(self, query: str) -> str:
        """The text that a model would get for this recall.

        Args:
            query: What the claims are about.
        """
        return self._tool("caesar_recall").call(query).content

    def _tool(
        self, name: str, metadata: ToolMetadata | None = None, *, as_blocks: bool = False
    ) -> FunctionTool:
        specs = {spec.name: spec for spec in self._toolbox.specs}
        if name not in specs:
            raise InvalidArgumentError(
                f"There is no tool {name!r}. There are: {', '.join(specs)}. "
                "Those that cite and recall need tracker=."
            )
        return CaesarTool(self._toolbox, specs[name], metadata, as_blocks)
