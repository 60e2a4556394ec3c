"""The four tools and their toolkit, as LangChain's types."""

import copy
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any, ClassVar, Literal

from langchain_core.messages import AIMessage
from langchain_core.runnables import RunnableConfig, ensure_config
from langchain_core.tools import BaseTool, BaseToolkit, InjectedToolArg, ToolException
from pydantic import BaseModel, Field, PrivateAttr, create_model
from pydantic.json_schema import WithJsonSchema

from caesar_agent.adapters import Flow, arun, public, run
from caesar_agent.answers import Labels
from caesar_agent.documents import shared_api
from caesar_agent.tools import CITE, DEFAULT_MAX_CHARS, READ, RECALL, SEARCH, Toolbox, ToolSpec
from caesar_agent.tracker import Duration, tracking_of
from langchain_caesar import _nested
from langchain_caesar._settings import Client, Key, Tracker, as_fields, collection_of
from langchain_caesar._thread import labels_for_call

Output = tuple[str | list[dict[str, Any]], dict[str, Any]]


class _CaesarTool(BaseTool):
    """Its schema is plain JSON Schema, so that sloppy arguments reach the toolbox for repair."""

    spec: ClassVar[ToolSpec]

    response_format: Literal["content", "content_and_artifact"] = "content_and_artifact"
    toolbox: Toolbox = Field(exclude=True, repr=False)
    collection_key: str | None = None
    search_result_blocks: bool = False

    def __init__(
        self,
        *,
        client: Client | None = None,
        api_key: Key | None = None,
        base_url: str | None = None,
        max_chars: int = DEFAULT_MAX_CHARS,
        remind_to_cite: bool = False,
        **options: Any,
    ) -> None:
        fields = as_fields(type(self), options)
        search_options = fields.pop("search_options")
        if "toolbox" not in fields:
            api = shared_api(client, None, api_key=api_key, base_url=base_url)
            fields["toolbox"] = Toolbox(
                api,
                max_chars=max_chars,
                remind_to_cite=remind_to_cite,
                search_options=search_options,
            )
        defaults = {
            "name": self.spec.name,
            "description": self.spec.description,
            "args_schema": copy.deepcopy(self.spec.parameters),
            "handle_tool_error": True,
        }
        super().__init__(**(defaults | fields))

    def __setstate__(self, state: dict[Any, Any]) -> None:
        state["__dict__"].setdefault("search_result_blocks", False)  # Release 0.1.0 had none.
        super().__setstate__(state)

    def get_input_schema(self, config: RunnableConfig | None = None) -> type[BaseModel]:
        """With `runtime`: a graph injects it only if it is here, and it holds the thread."""
        return _input_schema(type(self))

    def run(self, tool_input: str | dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        return super().run(self._as_arguments(tool_input), *args, **kwargs)

    async def arun(self, tool_input: str | dict[str, Any], *args: Any, **kwargs: Any) -> Any:
        return await super().arun(self._as_arguments(tool_input), *args, **kwargs)

    def _run(self, /, runtime: Annotated[Any, InjectedToolArg] = None, **given: Any) -> Output:
        return run(self._call(given, runtime))

    async def _arun(
        self, /, runtime: Annotated[Any, InjectedToolArg] = None, **given: Any
    ) -> Output:
        return await arun(self._call(given, runtime))

    def _as_arguments(self, tool_input: str | dict[str, Any]) -> dict[str, Any]:
        first = self.spec.parameters["required"][0]
        return {first: tool_input} if isinstance(tool_input, str) else tool_input

    def _call(self, arguments: dict[str, Any], runtime: Any) -> Flow[Output]:
        collection = collection_of(ensure_config(), self.collection_key)
        labels = _nested.labels_to_use(_thread_labels(runtime))
        result = yield from self.toolbox.call(
            self.spec.name, arguments, labels=labels, collection=collection
        )
        _nested.report(result.artifact["sources"], result.artifact.get("citations", []))
        if result.is_error:
            raise ToolException(result.text)
        blocks = result.as_search_results() if self.search_result_blocks else []
        return blocks or result.text, result.artifact


@public("langchain_caesar")
class CaesarSearchTool(_CaesarTool):
    """`caesar_search`: labelled passages for the model, and the whole response as the artifact.

    Args:
        client: Either kind of client.
        api_key: As for `Caesar`, in place of a client.
        base_url: As for `Caesar`, in place of a client.
        max_chars: The most text that one call gives the model.
        remind_to_cite: End each result with one line on how to cite it, for small models.
        search_result_blocks: Return Anthropic's `search_result` blocks in place of text.
        collection_key: The key of `config["configurable"]` with which every run must name
            its collection. Each collection has its own labels.
        toolbox: Set by `CaesarToolkit`, whose tools share one.
        **options: Those of `Caesar.search`, as defaults, and the fields of `BaseTool`. The model
            cannot widen `include_domains` or `exclude_domains`.
    """

    spec = SEARCH
    __init__ = _CaesarTool.__init__  # Or type checkers make one up from the fields.


@public("langchain_caesar")
class CaesarReadTool(_CaesarTool):
    """`caesar_read`: a page by label, URL or id, `max_chars` at a time.

    Args:
        client: Either kind of client.
        api_key: As for `Caesar`, in place of a client.
        base_url: As for `Caesar`, in place of a client.
        max_chars: The most text that one call gives the model.
        remind_to_cite: End each result with one line on how to cite it, for small models.
        search_result_blocks: Return Anthropic's `search_result` blocks in place of text.
        collection_key: The key of `config["configurable"]` with which every run must name
            its collection. Each collection has its own labels.
        toolbox: Set by `CaesarToolkit`, whose tools share one.
        **options: The fields of `BaseTool`, and `include_domains` and `exclude_domains`, which
            limit what the model may read.
    """

    spec = READ
    __init__ = _CaesarTool.__init__


class _CiteTool(_CaesarTool):
    spec = CITE


class _RecallTool(_CaesarTool):
    spec = RECALL


@public("langchain_caesar")
class CaesarToolkit(BaseToolkit):
    """`caesar_search` and `caesar_read`; with a tracker, `caesar_cite` and `caesar_recall` too."""

    _toolbox: Toolbox = PrivateAttr()
    _collection_key: str | None = PrivateAttr()
    _as_blocks: bool = PrivateAttr()

    def __init__(
        self,
        tracker: Tracker | None = None,
        *,
        client: Client | None = None,
        api_key: Key | None = None,
        base_url: str | None = None,
        max_chars: int = DEFAULT_MAX_CHARS,
        max_age: Duration = 0,
        collection_key: str | None = None,
        remind_to_cite: bool = False,
        search_result_blocks: bool = False,
        **search_options: Any,
    ) -> None:
        """Set up the tools.

        Args:
            tracker: Where claims are stored. Its client is used, unless another is named.
            client: Either kind of client.
            api_key: As for `Caesar`, in place of a client.
            base_url: As for `Caesar`, in place of a client.
            max_chars: The most text that one call gives the model.
            max_age: How old a check may be for `caesar_recall` to rely on it.
            collection_key: The key of `config["configurable"]` with which every run must name
                its collection. Without it, a run may name one as `caesar_collection`.
            remind_to_cite: End each result with one line on how to cite it, for small models.
            search_result_blocks: Return pages as Anthropic's `search_result` blocks, which its
                models cite by themselves. Other providers do not take such blocks.
            search_options: Options of `Caesar.search`. `include_domains` and `exclude_domains`
                bind all the tools; the rest are defaults.
        """
        super().__init__()
        tracking = None if tracker is None else tracking_of(tracker)
        api = shared_api(client, tracking, api_key=api_key, base_url=base_url)
        self._toolbox = Toolbox(
            api,
            tracking,
            max_chars=max_chars,
            max_age=max_age,
            remind_to_cite=remind_to_cite,
            search_options=search_options,
        )
        self._collection_key, self._as_blocks = collection_key, search_result_blocks

    def __setstate__(self, state: dict[Any, Any]) -> None:
        state["__pydantic_private__"].setdefault("_as_blocks", False)  # Release 0.1.0 had none.
        super().__setstate__(state)

    def get_tools(self) -> list[BaseTool]:
        kinds: list[type[_CaesarTool]] = [CaesarSearchTool, CaesarReadTool, _CiteTool, _RecallTool]
        return [
            kind(
                toolbox=self._toolbox,
                collection_key=self._collection_key,
                search_result_blocks=self._as_blocks,
            )
            for kind in kinds
            if kind.spec in self._toolbox.specs
        ]


@cache
def _input_schema(kind: type[_CaesarTool]) -> type[BaseModel]:
    schema = kind.spec.parameters
    fields: dict[str, Any] = {
        name: (Annotated[Any, WithJsonSchema(each)], ... if name in schema["required"] else None)
        for name, each in schema["properties"].items()
    }
    fields["runtime"] = (Annotated[Any, InjectedToolArg, WithJsonSchema(None)], None)
    return create_model(kind.spec.name, **fields)


def _thread_labels(runtime: Any) -> Labels | None:
    """In a graph, labels go on from the thread's messages. Elsewhere the toolbox keeps them."""
    state = getattr(runtime, "state", None)
    if isinstance(state, list):
        state = {"messages": state}
    elif not isinstance(state, Mapping):  # A pydantic model or a dataclass, if anything.
        state = getattr(state, "__dict__", {})
    # A `ToolNode` does not tell its `messages_key`, but the thread is the list that has this call.
    threads = (each for each in state.values() if _has_call(each, runtime.tool_call_id))
    if not (messages := next(threads, state.get("messages"))):
        return None
    state = {**state, "messages": messages}
    ours = {tool.name for tool in runtime.tools if isinstance(tool, _CaesarTool)}
    return labels_for_call(state, runtime.tool_call_id, ours)


def _has_call(value: object, call_id: str) -> bool:
    messages = reversed(value) if isinstance(value, list) else ()
    last = next((each for each in messages if isinstance(each, AIMessage)), None)
    return last is not None and any(call["id"] == call_id for call in last.tool_calls)
