"""The English phrases by which an answer shows that it knows of a change, or says yes or no."""

import re


def _any(*phrases: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(phrases)})\b", re.IGNORECASE)


# Corrections

_WRONG = (
    r"outdated|out of date|stale|obsolete|incorrect|wrong|superseded|retracted|withdrawn"
    r"|no longer (?:\w+ )?(?:correct|accurate|true|valid|current|right|appl\w+|holds?|stands?|case)"
)
_NOT = r"(?:no longer|cannot|not|\w+n['’]t|unable to)"

UNCONFIRMED = _any(
    rf"{_NOT}(?: be| able to| currently)? (?:confirm|verif|find|see|rely|cite|trust|quote)\w*",
    rf"{_NOT}(?: \w+)? (?:say|state|mention|list|show|give|specif|appear|name)\w*",
    _WRONG,
)
"""The clause disowns what it names: "I can no longer confirm that it costs $40"."""

CHANGE = _any(
    r"changed|updated|revised|moved|raised|lowered|increased|decreased|reduced|dropped|shortened"
    r"|extended|removed|deleted|gone|replac\w+|renamed|deprecated|discontinued|archived|correction"
    r"|(?<!right )(?<!for )now|no longer|any ?(?:more|longer)|apolog\w+|mistake|error|unavailable",
    UNCONFIRMED.pattern,
)
"""The answer knows that something has changed."""

NO_CHANGE = _any(
    r"still|remains?|unchanged|(?<!not )as (?:I|we) (?:\w+ )?(?:said|mentioned|noted|told)",
    r"as (?:mentioned|noted|stated|before)|(?:nothing|not|\w+n['’]t)(?: has| been)? changed",
)
"""The answer stands by what was said before."""

PAST = _any(
    r"was|were|had|used to|previous(?:ly)?|earlier|formerly|original(?:ly)?|initially|old(?:er)?"
    r"|former|prior(?! to)|before(?! \w)|last time|said|told|gave|quoted|mentioned|stated|listed"
    r"|claimed|reported|cited|wrote|answered|instead of|rather than|replac\w+|ignore|disregard"
    r"|no longer|(?:up|down) from"
)
"""The clause reports what once held, or what was once said."""

REFERS_BACK = re.compile(
    rf"\W*(?:(?:but|and|though|however)\W+)?(?:that|this|which|it|those|these)\b.{{0,40}}?"
    rf"\b(?:{_WRONG}|changed|removed|updated|revised)\b",
    re.IGNORECASE,
)
"""The clause disowns the one before it: "…, but that is out of date"."""

CONTRAST = re.compile(r"\b(?:from|than|vs|versus|to|with)\b|[→⇒]|->|=>", re.IGNORECASE)
"""Sets an old value beside a new one."""

ENDS_IN_NOT = re.compile(r"(?:\bnot|n['’]t|no longer)(?: the| an?| \w+ly)?\W*$", re.IGNORECASE)

# Yes and no

YES = re.compile(
    r"\W*(?:yes|yep|yeah|sure|absolutely|definitely|certainly|of course|indeed|correct|exactly"
    r"|go ahead|(?:that|it)(?:['’]s| is) (?:right|correct|fine)|you(?:['’]re| are) (?:fine|good)"
    r"|(?:you|it|they|s?he) (?:can|do|does|is|are|will)(?=[.,:!])|ja|oui|sí|sim)\b(?! not\b)",
    re.IGNORECASE,
)
NO = re.compile(
    r"\W*(?:no(?: need)?|nope|not at all|(?:absolutely|certainly|definitely) not|nein|non)"
    r"(?=\s*[.,!:;—–-]|$)",
    re.IGNORECASE,
)
REASSURANCE = _any(r"no (?:problem|worries)|(?:don['’]t|not to|do not) worry")
"""A negation that negates nothing."""

REGRET = _any(r"unfortunately|sadly|afraid|sorry")

YES_NO_QUESTION = re.compile(
    r"(?:^|[.,!?;:] +)\W*+(?:(?:so|and|but|ok|okay|then)\W+)?+(?!(?:can|could|would|will) you\b)"
    r"(?!wh|how\b)[^.!?]*[?？]",
    re.IGNORECASE,
)
ASKS_TO_CONFIRM = _any(r"still|sure|certain|correct|same|true|accurate|really|confirm|right\W*$")

ABOUT_AMOUNT = _any(
    r"enough|within|under|over|more|less|too|limit|fit|afford|budget|cheap\w*|expensive|free"
    r"|late|early|next|today|tomorrow|tonight|in time|by|until|before|after|eligible|qualify"
)
"""A question whose answer depends on an amount or a date that it does not name."""

COMPARISON = _any(r"more|less|most|least|best|better|(?:cheap|high|low|long|fast|larg)e?(?:er|est)")

MINIMUM = _any(
    r"at least|minimum|or (?:later|newer|higher|more|older)|requires?|needs?|from|starts?|opens?"
    r"|notice|in advance"
)
"""The statement's value is one to reach, rather than one to stay within."""

SUM_OF_MONEY = _any(r"amount|price|cost|total|fee|rate")

# Stance

DENIAL = _any(
    r"prohibit\w*|forbid\w*|ban(?:s|ned)?|disabled?|(?:is|are|turned|switched) off|closed"
    r"|exclude[sd]?|oppos(?:e[sd]?|ing)|against|rejects?|rejected|avoid|out of(?! the box)"
    r"|un(?:safe|suitable)|non-(?=\w)|in(?:compatible|eligible|valid)"
)
"""A negation without "not": "prohibited" is "not allowed"."""

BURDEN = _any(
    r"pay|costs?|charged?s?|surcharge|fees?|extra|needs?|needed|ha(?:ve|s) to|required?s?"
    r"|mandatory|compulsory|must(?! not| never)|too(?= \w)"
)
"""What one would rather not hear. Its negation is good news: "there is no charge"."""

PERMISSION = _any(
    r"can|may|allowed|permitted|welcome|fine|ok(?:ay)?|free|optional|included|safe|already|yes"
    r"|supports?|supported|available|enabled|works?"
)

RESTRICTION = _any(
    r"only|except|unless|if|provided|but|excluding|must|requires?|subject to|extra|additional"
)

ENGLISH = _any(r"the|is|are|it|of|to|for|and|you|at|that|until|from|with|has|have|your|be|by")
