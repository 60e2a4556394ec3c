"""Knows a page's furniture: lines and boxes that stand beside its text and say nothing of it."""

import re

from caesar_agent._text.patterns import any_of, lowered
from caesar_agent.drift.document._blocks import Block

_LONGEST = 160
_LONGEST_WIDGET_TITLE = 60

_STAMPED = (
    r"(?:(?:last|latest|first|date|page(?: last)?|originally) )?(?:updated?|modified|edited|revised"
    r"|reviewed|published|posted)|effective(?! (?:from|until|through|for|in|to)\b)"
    r"|stand|aktualisiert|veröffentlicht|mis à jour"
    r"|publié|actualizado|publicado|atualizado|aggiornato|bijgewerkt|обновлено"
)
_DATE_STAMP = re.compile(
    rf"(?:\b(?:{_STAMPED})\b|更新日?|公開日)\W{{0,3}}(?:[^\W\d]+\W{{1,2}}){{0,4}}\d.*",
    re.IGNORECASE,
)
_COUNTED = (
    r"views?|comments?|likes?|shares?|votes?|ratings?|reviews?|stars?|replies|responses|followers"
    r"|videos|photos|min(?:ute)?s? read|\w+ ago|kommentare|bewertungen|commentaires|avis"
    r"|comentarios"
)
_CREDIT_OR_COUNT = re.compile(
    r"^(?:(?:written|posted|reviewed|edited|words|story|photos?|photograph\w*|images?) )?by\b"
    r"|^(?:photos?|photograph|foto|image|picture|illustration|video|credits?|source|author|tags?"
    r"|filed under|categor(?:y|ies)|related|see also|read (?:more|also|next))\b ?[:|]"
    r"|^(?:skip|jump|back) to\b|^home ?[>/›»]|\b(?:getty|shutterstock|reuters|unsplash)\b|©"
    r"|\b\d{4}\b.*\d:\d\d\b.* by \w"
    rf"|\d\w?\)? (?:global |customer |user )?(?:{_COUNTED})\b|^(?:{_COUNTED}) ?[(:]? ?\d*\)?$"
    r"|^(?:rated )?[\d.]+ (?:out of|/) ?5\b"
)
_CONTROL = re.compile(
    r"(?:(?:ad|advert(?:isement)?|sponsored(?: content)?|anzeige|publicité|publicidade?|print|share"
    r"|download|embed|save|pin|rate|tweet|e-?mail|copy|link|listen|bookmark|follow|facebook|twitter|linkedin"
    r"|whatsapp|pinterest|reddit|menu|close|search|edit|expand|collapse"
    r"|(?:read|learn|show|see) more"
    r"|add to (?:cart|basket|bag)|buy now|get started|contact (?:us|sales)|sign (?:in|up)|log ?in"
    r"|(?:story|article) continue[sd]\b.*|continua\b.* publicidade?)(?: (?:on|via))?"
    r"(?: (?:this|it|us))?(?: (?:page|article|story|post|recipe))?\W*(?:x\W*)?)+"
)
_PRAISE = re.compile(r"(?:(?:most )?popular|recommended|best ?(?:value|seller)|featured|new)\W*")
_WIDGET_TITLE = any_of(
    r"newsletters?|subscribe|sign up|(?:get|join) (?:our|the latest)|in your inbox|follow us"
    r"|stay (?:informed|updated|connected|in touch|up to date)|advertisement|sponsored|^share"
    r"|^related|^recommended(?: for you| stories| reading)?$|you (?:may|might) (?:also )?(?:like"
    r"|enjoy)|(?:read|see) (?:more|next|also)|also read|^more (?:from|on|in|stories|like)"
    r"|most (?:read|popular|viewed)|trending|(?:top|latest) (?:stories|videos)|don't miss"
    r"|editor'?s'? picks?|(?:was|is) this \w* ?(?:helpful|useful)|^(?:give|send|your) feedback"
    r"|help us improve|rate this|table of contents|^contents$|on this page|in this article"
)
_TAGS = re.compile(r"(?:</?[A-Za-z][^\n]*>|\{[{%][^\n]*[%}]\})\s*")
_PICTURE = re.compile(r"\[?!\[[^\n]*\)")
_LINK = re.compile(r"\**\[[^][\n]*\]\((?!#)[^()\n]*\)\**")
_CAPTION = re.compile(r"(?:figure|fig\.|listing|table|example) \d[\d.-]*[.:] ")


def is_furniture(block: Block) -> bool:
    """Whether a line is a date stamp, a credit, a count, a button, a picture or a stray tag."""
    if _TAGS.fullmatch(block.text) or _PICTURE.fullmatch(block.source):
        return True
    if len(block.text) > _LONGEST:
        return False
    text = lowered(block.text)
    if block.text.startswith(("©", "—")) or is_date_stamp(text):
        return True
    return bool(_CREDIT_OR_COUNT.search(text) or _CONTROL.fullmatch(text)) or is_praise(block)


def is_praise(block: Block) -> bool:
    """Whether a line is a badge that only recommends its item, as "Most popular" does."""
    return bool(_PRAISE.fullmatch(lowered(block.text)))


def is_date_stamp(text: str) -> bool:
    """Whether a line says when the page was written, as "Last updated: 3 March" does."""
    return bool(_DATE_STAMP.match(text))


def without_date_stamp(title: str) -> str:
    """ "Privacy policy (updated 3 March)" gives "Privacy policy ("."""
    return _DATE_STAMP.sub("", title) if len(title) <= _LONGEST else title


def is_widget_title(block: Block) -> bool:
    """Whether a heading opens a box such as "Get our newsletter" or "Related stories"."""
    is_short = len(block.text) <= _LONGEST_WIDGET_TITLE
    return is_short and bool(_WIDGET_TITLE.search(lowered(block.text)))


def is_teaser(block: Block) -> bool:
    """Whether a heading is the linked headline of another page."""
    return len(block.text.split()) > 4 and bool(_LINK.fullmatch(block.source))


def is_caption(block: Block) -> bool:
    """Whether a line is the caption of a figure, a table or a listing."""
    return bool(_CAPTION.match(lowered(block.text)))
