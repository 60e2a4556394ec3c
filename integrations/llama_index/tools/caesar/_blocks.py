"""Pages as blocks that a provider can cite, and the citations that it makes of them."""

from collections.abc import Sequence

from llama_index.core.base.llms.types import CitableBlock, CitationBlock, ContentBlock
from llama_index.core.llms import ChatMessage, TextBlock

from caesar_agent.answers import Quote, Review, Source, citable_blocks
from caesar_agent.tools import ToolResult


def as_citable(result: ToolResult) -> list[ContentBlock]:
    """LlamaIndex sends each of these to Anthropic as a `search_result` block."""
    return [
        CitableBlock(
            title=each["title"],
            source=each["source"],
            content=[TextBlock(text=part["text"]) for part in each["content"]],
        )
        for each in result.as_search_results()
    ]


def text_of(message: ChatMessage) -> str:
    """The message's text. A citable block stands under a heading with its label and its URL."""
    pages = [
        f"{each.title.partition(' ')[0]} {each.source}\n{_body(each)}"
        for each in message.blocks
        if isinstance(each, CitableBlock)
    ]
    return "\n\n".join(pages) or message.content or ""


def rewritten(
    message: ChatMessage, sources: Sequence[Source], review: Review
) -> list[ContentBlock]:
    """The blocks of a tool's result, with the current words in place of those that changed."""
    pages = [each for each in message.blocks if isinstance(each, CitableBlock)]
    if not pages:
        return [TextBlock(text=review.rewrite(message.content or "", sources))]
    bodies = review.rewrite_parts([_body(each) for each in pages], sources)
    return [
        page.model_copy(
            update={"content": [TextBlock(text=b["text"]) for b in citable_blocks(body)]}
        )
        for page, body in zip(pages, bodies, strict=True)
    ]


def with_quotes(message: ChatMessage, *, streamed: bool) -> tuple[ChatMessage, list[Quote]]:
    """The answer with its text in one block, and the citations that its provider made.

    Anthropic cuts the text wherever a citation starts or ends, and LlamaIndex would show each cut
    as a line break. It lists a citation after its text, or in a stream, before it.
    """
    blocks = message.blocks
    texts = [each.text for each in blocks if isinstance(each, TextBlock)]
    quotes, seen = [], 0
    for block in blocks:
        seen += isinstance(block, TextBlock)
        if isinstance(block, CitationBlock) and isinstance(block.cited_content, TextBlock):
            index = seen if streamed else seen - 1
            start, end = (len("".join(texts[:n])) for n in (index, index + 1))
            quotes.append(Quote(start, end, block.source, block.cited_content.text))
    if not (quotes and texts):
        return message, []
    first = next(n for n, each in enumerate(blocks) if isinstance(each, TextBlock))
    rest = [each for each in blocks[first:] if not isinstance(each, TextBlock)]
    joined = [*blocks[:first], TextBlock(text="".join(texts)), *rest]
    return message.model_copy(update={"blocks": joined}), quotes


def _body(block: CitableBlock) -> str:
    return "".join(each.text for each in block.content if isinstance(each, TextBlock))
