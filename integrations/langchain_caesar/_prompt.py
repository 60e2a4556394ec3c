"""The messages that the model is sent. The thread's own are never changed."""

from collections.abc import Sequence

from langchain_core.messages import AIMessage, AnyMessage, HumanMessage

from caesar_agent.answers import Labels, Review, Source
from langchain_caesar._answers import as_the_model_gave_it
from langchain_caesar._thread import sources_in


def turn_start(messages: Sequence[AnyMessage]) -> int:
    """Where the user last spoke."""
    spoken = (index for index, each in enumerate(messages) if isinstance(each, HumanMessage))
    return max(spoken, default=0)


def earlier_sources(messages: Sequence[AnyMessage]) -> list[Source]:
    return [source for each in messages[: turn_start(messages)] for source in sources_in(each)]


def current_sources(messages: Sequence[AnyMessage], review: Review) -> Labels:
    """The thread's labels, without the text that is outdated."""
    start = turn_start(messages)
    return Labels(
        {**source, "excerpts": []} if review.is_outdated(source, recent=index > start) else source
        for index, message in enumerate(messages)
        for source in sources_in(message)
    )


def briefed(messages: Sequence[AnyMessage], review: Review, labels: Labels) -> list[AnyMessage]:
    """The messages, with outdated results marked and a notice of the claims that fell.

    The notice quotes pages, so it has no place in the system prompt. It goes before the user's
    last message, where it stays put for all the steps of a turn.
    """
    start = turn_start(messages)
    prompt: list[AnyMessage] = []
    for index, message in enumerate(messages):
        if index == start and (notice := review.notice(labels)):
            prompt.append(HumanMessage(notice))
        if isinstance(message, AIMessage):
            message = as_the_model_gave_it(message)
        elif mark := review.mark(sources_in(message), recent=index > start):
            message = message.model_copy(update={"content": f"{mark}\n\n{message.text}"})
        prompt.append(message)
    return prompt
