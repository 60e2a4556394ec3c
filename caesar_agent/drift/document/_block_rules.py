"""Sets markdown-it-py up to find blocks: all of them, and quickly."""

import re

from markdown_it.rules_block import StateBlock
from markdown_it.utils import EnvType

from caesar_agent._text.markdown_blocks import BlockParser, Token

_DEEPEST = 60
_FOOTNOTE = re.compile(r"^( {0,3})\[(\^[\w-]+)\]:", re.MULTILINE)
_FRONT_MATTER = re.compile(r"---\r?\n([\w-]+:.*\n(?:[\w \t#-].*\n){0,200}?)---(?=\r?\n|\Z)")


def block_tokens(markdown: str, env: EnvType) -> list[Token]:
    """The parser's tokens, with inline text left as it is. `env` receives link definitions."""
    source = markdown.removeprefix("\ufeff")
    if "[^" in source:  # A footnote would be read as a link's definition, and vanish.
        source = _FOOTNOTE.sub(r"\1\\[\2]:", source)
    if front := _FRONT_MATTER.match(source):  # It would be read as a heading.
        fields = "".join(f"- {line}\n" for line in front[1].splitlines())
        source = f"\n{fields}***{source[front.end() :]}"
    return _PARSER.tokens(source, env)


def _flatten(state: StateBlock, line: int, _end: int, _silent: bool) -> bool:
    """Read very deep lines as paragraphs. At its own limit the parser drops the rest unread."""
    if state.level < _DEEPEST:
        return False
    text = state.src[state.bMarks[line] : state.eMarks[line]]
    return _push(state, text.lstrip(" \t>-*+"), line, line + 1)


def _plain_paragraph(state: StateBlock, line: int, end: int, _silent: bool) -> bool:
    """Take lines that start with letters as a paragraph, without trying every other rule."""
    stop = line
    while not state.level and stop < end and state.src[state.bMarks[stop]].isalpha():
        stop += 1
    if stop == line or not state.isEmpty(stop):
        return False
    return _push(state, state.src[state.bMarks[line] : state.eMarks[stop - 1]], line, stop)


def _push(state: StateBlock, text: str, line: int, stop: int) -> bool:
    token = state.push("inline", "", 0)
    token.content, token.map, state.line = text.strip(), [line, stop], stop
    return True


_PARSER = BlockParser(max_nesting=_DEEPEST + 10)
_PARSER.enable("table")
_PARSER.block.ruler.before("table", "plain_paragraph", _plain_paragraph)
_PARSER.block.ruler.before("table", "flatten", _flatten)
