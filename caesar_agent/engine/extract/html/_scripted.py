"""Text that is in a page's bytes, but that a script would have put in its place."""

import re

from selectolax.lexbor import LexborHTMLParser, LexborNode

from caesar_agent.engine.extract.html._boilerplate import detach

_NOSCRIPT = re.compile(
    r"<(?:!--.*?(?:-->|\Z)|(script|style|textarea)\b.*?(?:</\1|\Z)"
    r"|noscript\b[^<>]*>(?P<fallback>.*?)(?:</noscript\s*>|\Z))",
    re.S | re.I,
)
_HAS_NOSCRIPT = re.compile("<noscript", re.I)
_ASKS_FOR_SCRIPTS = re.compile(r"javascript|\b(?:scripts?|scripting|js|turn it on)\b", re.I)
_LONGEST_REQUEST = 300
_LARGEST_PLACEHOLDER = 100  # In nodes side by side.
_SEGMENT = re.compile(r"(.*)S:([0-9a-f]+)")


def unwrap_noscript(html: str) -> str:
    """Put each `<noscript>`'s text on the page, unless it only asks for JavaScript.

    Each is parsed alone, as a tag that is left open in it would swallow the rest of the page.
    """
    return _NOSCRIPT.sub(_fallback, html) if _HAS_NOSCRIPT.search(html) else html


def place_streamed_segments(body: LexborNode) -> None:
    """React sends late content as `<div hidden id="S:1">`, to replace `<template id="B:1">`."""
    segments = body.css('[hidden][id*="S:"], [hidden] > [id*="S:"]')
    slots = {node.id: node for node in body.css("template[id]")} if segments else {}
    for segment in dict.fromkeys(segments):
        if not (name := _SEGMENT.fullmatch(segment.id or "")):
            continue
        slot = slots.pop(f"{name[1]}B:{name[2]}", None)
        if slot:
            _drop_placeholder(slot)
        slot = slot or slots.pop(f"{name[1]}P:{name[2]}", None)
        if slot:
            slot.insert_before(segment)  # This inserts a copy.
            detach(segment)
        if placed := slot.prev if slot else segment:
            slots |= {node.id: node for node in placed.css("template[id]")}
            placed.unwrap(delete_empty=True)


def _fallback(match: re.Match[str]) -> str:
    if match["fallback"] is None:
        return match[0]
    tree = LexborHTMLParser(f"<body>{match['fallback']}")
    tree.strip_tags(["script", "style", "iframe"])
    text = " ".join(tree.body.text().split()) if tree.body else ""
    if not text or (len(text) <= _LONGEST_REQUEST and _ASKS_FOR_SCRIPTS.search(text)):
        return ""
    return f" {tree.body.inner_html} " if tree.body else ""


def _drop_placeholder(slot: LexborNode) -> None:
    """Drop the "Loading…" that follows the slot, up to the comment `<!--/$-->` that closes it."""
    doomed: list[LexborNode] = []
    depth, node = 1, slot.next
    while node and depth and len(doomed) < _LARGEST_PLACEHOLDER:
        if node.is_comment_node:
            mark = node.comment_content or ""
            depth += mark.startswith("$") - (mark == "/$")
        doomed.append(node)
        node = node.next
    for each in () if depth else doomed:
        detach(each)
