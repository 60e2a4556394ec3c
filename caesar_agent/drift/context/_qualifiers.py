"""The words by which a phrase negates other text, or limits it to a scope or a time."""

from caesar_agent._text.patterns import any_of, lowered, word_set

_QUALIFIER = any_of(
    r"not|no|never|none|neither|nor|without|cannot|\w+n[' ]t|only|except|unless|excluding|until"
    r"|formerly|previously|nicht|kein\w*|nur|pas|sauf|não|non|niet|geen|не|нет",
    "[不没沒未无無]|ません|ない|않|없",
)

STATES = word_set(
    "legacy former old older previous prior past history historical historic archive archived "
    "deprecated obsolete outdated retired discontinued expired withdrawn retracted "
    "superseded repealed revoked rejected cancelled canceled postponed suspended closed ended "
    "removed sold unavailable unsupported draft proposed planned upcoming future soon beta "
    "preview experimental temporary myth myths false incorrect wrong debunked rumor rumour satire "
    "hypothetical veraltet ehemalig früher entwurf ancien ancienne obsolète anterior "
    "antiguo borrador"
)
"""Words that say that the text under them is not in force, or not yet."""

SCOPES = word_set(
    # Who
    "adult adults child children kids student students senior seniors member members resident "
    "residents guest guests visitor visitors staff employee employees contractor contractors men "
    "women business businesses enterprise consumer consumers commercial individual individuals "
    # Where
    "domestic international abroad overseas inside outside indoor outdoor "
    # When
    "before after since hourly daily weekly monthly quarterly yearly annual annually weekday "
    "weekdays weekend weekends monday tuesday wednesday thursday friday saturday sunday spring "
    "summer autumn winter peak january february march april june july august september october "
    "november december "
    # On what terms
    "free paid trial premium pro basic minimum maximum min max required optional mandatory allowed "
    "permitted prohibited forbidden banned included excluded exclusions exceptions supported "
    "eligible ineligible enabled disabled"
)
"""Words that say for whom, where, when or on what terms the text under them holds."""


def qualifiers(text: str) -> frozenset[str]:
    """The words in `text` that negate or limit."""
    return frozenset(_QUALIFIER.findall(lowered(text)))
