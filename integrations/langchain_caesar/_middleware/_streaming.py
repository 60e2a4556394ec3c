"""Keeps a model's answer out of every stream until it has been checked.

LangGraph's `nostream` tag would hide a draft from `stream` but not from `astream_events`, and
nothing would take its place there. So the model is called without the handlers that stream, and
the approved answer is played to them alone. Tracers see the real calls, and count them once.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from langchain_core.callbacks import (
    AsyncCallbackManager,
    BaseCallbackHandler,
    BaseCallbackManager,
    CallbackManager,
)
from langchain_core.messages import AIMessage, AIMessageChunk, BaseMessage
from langchain_core.outputs import ChatGeneration, ChatGenerationChunk, LLMResult
from langchain_core.runnables import ensure_config
from langchain_core.runnables.config import var_child_runnable_config

from caesar_agent.adapters import Flow, perform
from langchain_caesar._middleware._answers import FLAGS, as_the_model_gave_it

_NAME = "CitationMiddleware"


def is_streamed() -> bool:
    """Whether anyone is listening to the tokens of this run."""
    callbacks = ensure_config().get("callbacks")
    return isinstance(callbacks, BaseCallbackManager) and any(map(_streams, callbacks.handlers))


@contextmanager
def held_back() -> Iterator[None]:
    """Nothing that a model says inside this block is streamed."""
    config = ensure_config()
    if isinstance(callbacks := config.get("callbacks"), BaseCallbackManager):
        config["callbacks"] = quiet = callbacks.copy()
        for handler in filter(_streams, callbacks.handlers):
            quiet.remove_handler(handler)
    token = var_child_runnable_config.set(config)
    try:
        yield
    finally:
        var_child_runnable_config.reset(token)


def release(prompt: list[BaseMessage], answer: AIMessage) -> Flow[None]:
    """Stream an answer that was held back, as one chunk."""
    callbacks = ensure_config().get("callbacks")
    if isinstance(callbacks, BaseCallbackManager) and is_streamed():
        arguments = (callbacks, prompt, answer)
        yield from perform(partial(_play, *arguments), partial(_aplay, *arguments))


def _streams(handler: BaseCallbackHandler) -> bool:
    """LangChain tells such a handler by this method too, through a protocol that is private."""
    return hasattr(handler, "tap_output_aiter")


def _play(callbacks: BaseCallbackManager, prompt: list[BaseMessage], answer: AIMessage) -> None:
    manager = CallbackManager(**_streaming_part(callbacks))
    (run,) = manager.on_chat_model_start({}, [prompt], name=_NAME)
    run.on_llm_new_token(answer.text, chunk=_as_chunk(answer))
    run.on_llm_end(LLMResult(generations=[[ChatGeneration(message=answer)]]))


async def _aplay(
    callbacks: BaseCallbackManager, prompt: list[BaseMessage], answer: AIMessage
) -> None:
    manager = AsyncCallbackManager(**_streaming_part(callbacks))
    (run,) = await manager.on_chat_model_start({}, [prompt], name=_NAME)
    await run.on_llm_new_token(answer.text, chunk=_as_chunk(answer))
    await run.on_llm_end(LLMResult(generations=[[ChatGeneration(message=answer)]]))


def _streaming_part(callbacks: BaseCallbackManager) -> dict[str, Any]:
    return {
        "handlers": list(filter(_streams, callbacks.handlers)),
        "parent_run_id": callbacks.parent_run_id,
        "tags": callbacks.tags,
        "metadata": callbacks.metadata,
    }


def _as_chunk(answer: AIMessage) -> ChatGenerationChunk:
    """Programs that print a stream expect a string wherever the model gave them one."""
    fields = as_the_model_gave_it(answer).model_dump(exclude={"type"})
    fields["response_metadata"] |= {FLAGS: answer.response_metadata.get(FLAGS, [])}
    return ChatGenerationChunk(message=AIMessageChunk(**fields, chunk_position="last"))
