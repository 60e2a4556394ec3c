"""One of the shared tools, in LlamaIndex's types."""

import copy
import weakref
from typing import Any

from llama_index.core.memory import BaseMemory
from llama_index.core.tools import FunctionTool, ToolMetadata, ToolOutput
from llama_index.core.workflow import Context
from pydantic import BaseModel, ConfigDict, create_model

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import Flow, arun, run
from caesar_agent.answers import Labels
from caesar_agent.tools import CITE, Toolbox, ToolSpec
from llama_index.tools.caesar._blocks import as_citable
from llama_index.tools.caesar._messages import labels_of

_STATE_KEY = "caesar_sources"

_labels_by_memory: dict[int, Labels] = {}


class CaesarTool(FunctionTool):
    """The model reads `content`; `raw_output` is the artifact, and `is_error` marks a failure.

    An agent passes its `Context` only to a `FunctionTool` that requires one. This one takes it
    if it comes, and can be called without.
    """

    def __init__(
        self,
        toolbox: Toolbox,
        spec: ToolSpec,
        metadata: ToolMetadata | None,
        as_blocks: bool = False,
    ) -> None:
        self.is_read_only, self._as_blocks = spec.name != CITE.name, as_blocks
        self._toolbox, self._spec, self._given_metadata = toolbox, spec, metadata
        metadata = metadata or ToolMetadata(spec.description, spec.name, _schema_of(spec))
        super().__init__(fn=self.call, async_fn=self.acall, metadata=metadata)
        self.requires_context, self.ctx_param_name = True, "ctx"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._toolbox, self._spec, self._given_metadata, self._as_blocks)

    def call(self, /, *args: Any, ctx: object = None, **kwargs: Any) -> ToolOutput:
        return run(self._output(args, kwargs, None))

    async def acall(self, /, *args: Any, ctx: object = None, **kwargs: Any) -> ToolOutput:
        if not isinstance(ctx, Context):
            return await arun(self._output(args, kwargs, None))
        memory = await ctx.store.get("memory", default=ctx.store)
        labels = _labels_of(memory)
        labels.learn(await ctx.store.get(_STATE_KEY, default=[]))
        if isinstance(memory, BaseMemory):  # It may have been loaded anew for this request.
            earlier = labels_of(await memory.aget_all())
            labels.learn([each for each in earlier.sources() if not labels.get(each["label"])])
            labels.reserve(earlier.highest)
        output = await arun(self._output(args, kwargs, labels))
        await ctx.store.set(_STATE_KEY, labels.sources())
        return output

    def _output(
        self, args: tuple[Any, ...], kwargs: dict[str, Any], labels: Labels | None
    ) -> Flow[ToolOutput]:
        names = list(self._spec.parameters["properties"])
        if len(args) > len(names):
            raise InvalidArgumentError(f"{self._spec.name} takes only {', '.join(names)}.")
        arguments = dict(zip(names, args, strict=False)) | kwargs
        result = yield from self._toolbox.call(self._spec.name, arguments, labels=labels)
        blocks = as_citable(result) if self._as_blocks else []
        return ToolOutput(
            tool_name=self.metadata.get_name(),
            content=None if blocks else result.text,
            blocks=blocks,
            raw_input={"args": args, "kwargs": kwargs},
            raw_output=result.artifact,
            is_error=result.is_error,
        )


def _labels_of(memory: object) -> Labels:
    """A conversation is its memory, which parallel calls share and which may outlive a context."""
    if id(memory) not in _labels_by_memory:
        _labels_by_memory[id(memory)] = Labels()
        weakref.finalize(memory, _labels_by_memory.pop, id(memory), None)
    return _labels_by_memory[id(memory)]


def _schema_of(spec: ToolSpec) -> type[BaseModel]:
    """A model that accepts anything, for the toolbox to repair, and shows the flat schema."""

    def show(schema: dict[str, Any]) -> None:
        schema.clear()
        schema.update(copy.deepcopy(spec.parameters))

    fields: dict[str, Any] = dict.fromkeys(spec.parameters["properties"], (Any, None))
    return create_model(spec.name, __config__=ConfigDict(json_schema_extra=show), **fields)
