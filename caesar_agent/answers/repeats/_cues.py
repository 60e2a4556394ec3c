"""The English phrases by which an answer shows that it knows of a change, or says yes or no."""

import re


def _any(*phrases: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(phrases)})\b", re.IGNORECASE)


_WRONG = (
    r"outdated|out of date|stale|obsolete|incorrect|wrong|superseded|retracted|withdrawn"
    r"|no longer (?:\w+ )?(?:correct|accurate|true|valid|current|right|appl\w+|holds?|stands?|case)"
)

UNCONFIRMED = _any(
    r"(?:no longer|cannot|not|\w+n['’]t|unable to)(?: be| able to| currently)? "
    r"(?:confirm|verif|find|see)\w*",
    r"(?:no longer|not|\w+n['’]t)(?: \w+)? (?:say|state|mention|list|show|give|specif|appear)\w*",
    r"(?:not|\w+n['’]t|no longer) (?:rely|cite|trust|quote)\w*",
    _WRONG,
)
"""The clause disowns what it names: "I can no longer confirm that it costs $40"."""

CHANGE = _any(
    r"chang\w+|updat\w+|revis\w+|moved|raised|lowered|increased|decreased|reduced|dropped|cut"
    r"|removed|deleted|gone|replac\w+|renamed|deprecated|discontinued|archived|correction"
    r"|now|no longer|any ?more|sorry|apolog\w+|unavailable|taken down|mistake",
    UNCONFIRMED.pattern,
)
"""The answer knows that something has changed."""

NO_CHANGE = _any(
    r"still|remains?|unchanged|as (?:I|we) (?:\w+ )?(?:said|mentioned|noted|told)",
    r"as (?:mentioned|noted|stated|before)|(?:nothing|not|\w+n['’]t)(?: has| been)? changed",
)

PAST = _any(
    r"was|were|had|used to|previous(?:ly)?|earlier|formerly|original(?:ly)?|initially|old(?:er)?"
    r"|former|prior(?! to)|before(?! \w)|last time|said|told|gave|quoted|mentioned|stated|listed"
    r"|claimed|reported|cited|wrote|answered|instead of|rather than|replac\w+|ignore|disregard"
    r"|no longer|(?:up|down) from"
)
"""The clause reports what once held, or what was once said."""

REFERS_BACK = re.compile(
    rf"\W*(?:(?:but|and|though|however)\W+)?(?:that|this|which|it|those|these)\b.{{0,40}}?"
    rf"\b(?:{_WRONG}|chang\w+|removed|updated|revised)\b",
    re.IGNORECASE,
)
"""The clause disowns the one before it: "…, but that is out of date"."""

FROM_TO = re.compile(r"\b(?:from|than|vs|versus|to)\b|[→⇒]|->|=>", re.IGNORECASE)
"""Sets an old value beside a new one."""

NOT_BEFORE_VALUE = re.compile(r"(?:\bnot|n['’]t)(?: \w+)?\W*$", re.IGNORECASE)

YES = re.compile(
    r"\W*(?:yes|yep|yeah|sure|absolutely|definitely|certainly|of course|indeed|correct|exactly"
    r"|no problem|(?:that|it)(?:['’]s| is) (?:right|correct|fine)|you(?:['’]re| are) (?:fine|good)"
    r"|(?:you|it|they) (?:can|do|does|is|are|will)(?=[.,!])|ja|oui|sí|sim)\b",
    re.IGNORECASE,
)
NO = re.compile(r"\W*(?:no|nope|nein|non)(?=\s*[.,!:;—–-]|$)", re.IGNORECASE)

YES_NO_QUESTION = re.compile(
    r"(?:^|[.,!?;:] +)\W*(?:(?:so|and|but|ok|okay|then)\W+)?(?!(?:can|could|would|will) you\b)"
    r"(?!wh|how\b)[^.!?]*[?？]",
    re.IGNORECASE,
)
ASKS_TO_CONFIRM = _any(r"still|sure|certain|correct|same|true|accurate|really|confirm|right\W*$")

ABOUT_AMOUNT = _any(
    r"enough|within|under|over|more|less|too|limit|fit|afford|budget|cheap\w*|expensive|free"
    r"|late|early|next|today|tomorrow|tonight|in time|by|until|before|after|eligible|qualify"
)
"""A question whose answer depends on an amount or a date that it does not name."""

RESTRICTION = _any(
    r"only|except|unless|if|provided|but|excluding|must|requires?|subject to|extra|additional"
)

ENGLISH = _any(r"the|is|are|it|of|to|for|and|you|at|that|per|until|from|with|a")
