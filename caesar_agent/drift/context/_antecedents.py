"""Finds the sentences that a sentence leans on, as "It can…" leans on the one before it."""

import re

from caesar_agent._text.patterns import any_of, lowered
from caesar_agent.drift.context._footnotes import block_before
from caesar_agent.drift.context._furniture import is_furniture
from caesar_agent.drift.document._blocks import Kind, Unit
from caesar_agent.drift.document._page import Page
from caesar_agent.drift.notices._vocabulary import THIS_PAGE, THIS_PAGE_ABROAD, THIS_SECTION

_LONGEST_CHAIN = 25
_MOST_SKIPPED = 8

_OPENING = (
    r"(?:(?:and|but|so|yet|also|however|therefore|thus|then|now|today|currently|later|if|when"
    r"|once|because|since|although|while|by default|note that|as a result),? "
    r"|(?:in|on|at|by|for|since|from|until|as of|after|before)(?: [\w.]+){1,3}, "
    r"|(?:in|on|by|since|from|until|as of) (?:\w+ ){0,2}\d{4} )?"
)
_BACK_REFERENCE = any_of(
    rf"{_OPENING}(?:it|its|they|their|he|his|she|her|this|these|that|those|such|both"
    r"|the (?:former|latter|same)|(?:each|all|none|some|most|neither|either|one) of (?:them"
    r"|these|those|this)|(?:in|for|on|at|with|after|during|under) (?:this|that|these|those"
    r"|such)|otherwise|doing so|if so|if not)|yes|no(?=[,.])"
    r"|(?:(?:you|we) (?:can|may|must|should|cannot|will) (?:not |also )?|do not |don't |never )"
    r"\w+ (?:it|them)"
    r"|er|sie|es|diese[rsmn]?|dies|ils?(?! faut| y a)|elles?|cela|ceci|ce(?:tte|t|s)?|celui"
    r"|él|ellas?|ellos|est[aeo]s?|eso|el[ea]s?|isso|isto|ess[oaie]|quest[oaie]"
    r"|hij|zij|deze|dit|он[аои]?|эт(?:о|от|а|и)|его|её|их",
    "它|他|她|其|该|該|这|這|此|それ|これ|その|この|彼|그것|이것|이는|그는|그녀",
)
_DUMMY_IT = re.compile(
    rf"{_OPENING}it(?:'s| is| was| (?:may|might|would|should|can|will) be) (?:also |not |\w+ly )?"
    r"(?:(?:possible|impossible|important|necessary|best|better|easy|easier|useful|common|likely"
    r"|unlikely|clear|unclear) (?:to|that|whether)|worth \w+ing"
    r"|(?:recommended|expected|proposed|assumed|noted) that)\b"
)
_STANDING_ALONE = (_DUMMY_IT, THIS_PAGE, THIS_PAGE_ABROAD, THIS_SECTION)


def leans(text: str) -> bool:
    """Whether lower-case `text` opens with a word that points back at the sentence before it."""
    return bool(_BACK_REFERENCE.match(text)) and not any(p.match(text) for p in _STANDING_ALONE)


def antecedents(page: Page, unit: Unit) -> list[Unit]:
    """The chain of sentences that `unit` leans on, nearest first."""
    chain: list[Unit] = []
    while len(chain) < _LONGEST_CHAIN and unit.block.kind not in (
        Kind.ROW,
        Kind.CODE,
        Kind.HEADING,
    ):
        if unit.text.startswith("IT ") or not leans(lowered(unit.text)):
            break
        if unit.block.kind is Kind.ITEM and unit.index == 0:
            unit = page.blocks[unit.block.opener].units[0]  # Items lean on their lead-in.
        if (previous := _sentence_before(page, unit)) is None:
            break
        chain.append(unit := previous)
    return chain


def _sentence_before(page: Page, unit: Unit) -> Unit | None:
    """The sentence before `unit` in its section, past any picture, credit or advertisement."""
    if unit.index:
        return page.before(unit)
    block = block_before(page, unit.block)
    for _ in range(_MOST_SKIPPED):
        if block and block.kind is Kind.PARAGRAPH and is_furniture(block):
            block = block_before(page, block)
    return block.units[-1] if block and block.kind is not Kind.HEADING else None
