"""Markdown's block tokens, in a fraction of the memory that markdown-it-py keeps them in."""

from functools import cache
from typing import NamedTuple

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token as FullToken
from markdown_it.utils import EnvType

_BATCH = 1_000
_TAKEN = "caesar_tokens"


class Token(NamedTuple):
    """Text with its `lines`, of which the end is exclusive; or else an opening or a closing tag."""

    type: str
    tag: str
    nesting: int
    content: str = ""
    lines: tuple[int, int] | None = None


_bare = cache(Token)  # One object for each kind of tag.


class BlockParser(MarkdownIt):
    """CommonMark, with the text inside blocks left as it is."""

    def __init__(self, max_nesting: int) -> None:
        super().__init__("commonmark", {"maxNesting": max_nesting})
        self.disable(["inline", "text_join"])
        self.block.ruler.before("table", "take_tokens", _take_batch)

    def tokens(self, source: str, env: EnvType) -> list[Token]:
        """Parse `source`. `env` receives its link definitions."""
        env[_TAKEN] = []
        _take(self.parse(source, env), env)
        taken: list[Token] = env.pop(_TAKEN)
        return taken


def _take_batch(state: StateBlock, _line: int, _end: int, _silent: bool) -> bool:
    """A rule that matches nothing. Between blocks, the text of all earlier tokens is final."""
    if len(state.tokens) >= _BATCH:
        _take(state.tokens, state.env)
    return False


def _take(tokens: list[FullToken], env: EnvType) -> None:
    env[_TAKEN] += [
        _bare(each.type, each.tag, each.nesting)
        if each.nesting or each.map is None
        else Token(each.type, each.tag, 0, each.content, (each.map[0], each.map[1]))
        for each in tokens
    ]
    tokens.clear()
