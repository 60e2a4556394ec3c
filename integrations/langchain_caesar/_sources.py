"""An answer's sources: those that the provider cited, and all of them as links for a reader."""

from langchain_core.messages import AIMessage

from caesar_agent import InvalidArgumentError
from caesar_agent.adapters import public
from caesar_agent.answers import Quote, linked

REFERENCES = "caesar_references"


@public("langchain_caesar")
def with_sources(message: AIMessage) -> str:
    """The answer as Markdown, with numbered links in place of `[S1]`, and then its sources.

    The link of a confirmed sentence opens its page at the quote. Any other link is followed by a
    word such as "(unconfirmed)". An answer that cites nothing is returned as it is.

    Args:
        message: The last message of an agent that has a `CitationMiddleware`.
    """
    if not isinstance(message, AIMessage):
        raise InvalidArgumentError(
            f"message must be an AIMessage, not {type(message).__name__}. "
            'Pass the last one of the run: result["messages"][-1].'
        )
    return linked(str(message.text), message.response_metadata.get(REFERENCES, []))


def quotes_in(message: AIMessage) -> list[Quote]:
    """The provider's citations of `search_result` blocks. Each vouches for its whole text block."""
    quotes, start = [], 0
    for block in message.content_blocks:
        if block["type"] != "text":
            continue
        end = start + len(block["text"])
        for each in block.get("annotations", ()):
            if each["type"] == "citation" and "search_result_index" in each.get("extras", {}):
                quotes.append(Quote(start, end, each["extras"]["source"], each["cited_text"]))
        start = end
    return quotes
