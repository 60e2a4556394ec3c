"""The words by which a phrase negates other text, or limits it to a scope or a time."""

from caesar_agent._text.patterns import any_of, lowered

_QUALIFIER = any_of(
    r"not|no|never|none|neither|nor|without|cannot|\w+n[' ]t|only|except|unless|excluding|until"
    r"|formerly|previously|nicht|kein\w*|nur|pas|sauf|não|non|niet|geen|не|нет",
    "[不没沒未无無]|ません|ない|않|없",
)


def qualifiers(text: str) -> frozenset[str]:
    """The words in `text` that negate or limit."""
    return frozenset(_QUALIFIER.findall(lowered(text)))
