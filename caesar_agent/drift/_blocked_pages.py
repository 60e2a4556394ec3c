"""Knows a wall, an error page or an empty shell from content."""

import re

from caesar_agent._text.folding import normalize
from caesar_agent._text.patterns import any_of
from caesar_agent.drift._diff import quoted
from caesar_agent.drift.document._blocks import Block, Kind, Unit
from caesar_agent.drift.document._page import Page

_WALLS = {
    "a bot check": any_of(
        spaced=(
            r"just a moment|one more step|attention required|checking (?:your browser|if the site)"
            r"|(?:verify|verifying|confirm|prove)(?: that)? you(?: are|'re) (?:a |not a )?"
            r"(?:human|robot|bot)|are you a (?:human|robot)|(?:complete|solve) the (?:captcha"
            r"|security check|challenge)|unusual (?:traffic|activity)"
            r"|pardon (?:our|the) interruption"
            r"|you have been blocked|security (?:check|verification)|press (?:and|&) hold"
            r"|einen moment|un instant|un momento|не робот"
        ),
        unspaced="请稍候|人机验证|安全验证|ロボットでは",
    ),
    "a login or payment wall": any_of(
        spaced=(
            r"(?:(?:sign|log)[ -]?(?:in|on|up)|subscribe|register|create an account)(?: \w+){0,4}"
            r" to (?:continue|view|read|see|access|keep reading|unlock|your account)"
            r"|please (?:sign|log)[ -]?in|(?:sign|log)[ -]?in(?=\W*$)|session (?:has )?expired"
            r"|(?:login|sign[ -]in|authentication|authorization|subscription) (?:is )?required"
            r"|you (?:must|need to) (?:be )?(?:logged|signed|log|sign) in|forgot (?:your )?password"
            r"|(?:subscribers|members)[ -]only|(?:only|exclusively) (?:available )?(?:to|for) "
            r"(?:paid |paying )?(?:subscribers|members)|reached your (?:\w+ ){0,3}limit"
            r"|melden sie sich an|anmelden(?=\W*$)|connectez-vous|veuillez vous connecter"
            r"|inici(?:a|e|ar) sesión|faça login|войдите"
        ),
        unspaced="请先?登录|請先?登入|ログインして|ログインが必要|로그인이 필요",
    ),
    "a cookie wall": any_of(
        spaced=(
            r"(?:we|(?:this|our) (?:web)?site) uses? cookies|(?:accept|allow|reject|enable)"
            r" (?:all |our |the use of )?cookies|before you continue|we value your privacy"
            r"|verwende[nt] cookies|utilis\w+ des cookies|utilizamos cookies"
        )
    ),
    "a shell that needs JavaScript": any_of(
        spaced=(
            r"(?:enable|turn on|activate|requires?) javascript|loading(?=\W*$)|please wait"
            r"|javascript (?:is|must be) (?:required|disabled|enabled|not available)"
            r"|redirecting(?=\W*$)"
        )
    ),
    "an error page": any_of(
        spaced=(
            r"(?:error|http) [45]\d\d|[45]\d\d error"
            r"|(?:page|file|article|content|requested url|404)\W+"
            r"(?:was )?not found|^not found|^forbidden|^unauthori[sz]ed|40[13]\W+(?:forbidden"
            r"|unauthori[sz]ed)|access (?:is )?denied|^error(?=\W*$)|oops"
            r"|(?:page|content|article|url)\b[^.]{0,40}(?:(?:not|n't|cannot) (?:be found|exist)"
            r"|(?:no longer|not|n't) (?:exists|available)|unavailable)"
            r"|(?:not|n't|cannot) (?:seem to )?find (?:the|that|this|what you) ?"
            r"(?:page|were|are|'re)"
            r"|internal server error|bad gateway|gateway time-?out|too many requests"
            r"|(?:service|temporarily|currently) unavailable|something went wrong"
            r"|an? (?:unexpected )?error (?:has )?occurred|(?:down for|under|undergoing)"
            r" (?:scheduled )?maintenance|(?:we'll|we will) be (?:right )?back|try again later"
            r"|do(?: not|n't) have (?:permission|access)|not available in your (?:country|region)"
            r"|domain (?:name )?(?:is|may be) for sale|account (?:has been )?suspended"
            r"|welcome to nginx|rate limit exceeded"
            r"|seite (?:wurde )?nicht gefunden|zugriff verweigert|page (?:introuvable|non trouvée)"
            r"|accès refusé|página (?:no|não) encontrada|acceso denegado|pagina non trovata"
            r"|pagina niet gevonden|страница не найдена|доступ запрещ[её]н"
        ),
        unspaced="页面(?:不存在|未找到)|找不到(?:页面|网页)|ページが見つかりません"
        "|찾을 수 없습니다",
    ),
}
_STATUS_CODE = re.compile(r"4(?:0[134]|10|29)|50[0234]")
_LONGEST_WALL = 2_500
_MOST_OTHER_TEXT = 40
_ADDRESSES_READER = re.compile(r"\b(?:you|your|we|our|us|please|sorry|the requested)\b")


def obstruction(page: Page, *, cited: Page | None = None) -> str | None:
    """Why the page is a wall, an error page or an empty shell; None if it is content.

    Beside the version that was `cited`, less proof is needed: the content has gone, and words
    of a wall have come.
    """
    if not any(character.isalnum() for block in page.blocks for character in block.text):
        return "the page has no text"
    blocks = page.blocks
    if cited:
        if _keeps_content(page, cited):
            return None
        blocks = [block for block in blocks if block.key not in cited.keys]
    if sum(len(block.text) for block in blocks) > _LONGEST_WALL:
        return None
    units = [unit for block in blocks if block.kind is not Kind.CODE for unit in block.units]
    signs = {unit: kind for unit in units if (kind := _sign(unit, strict=not cited))}
    if not signs or (not cited and _says_more(units, signs)):
        return None
    unit, kind = next(iter(signs.items()))
    return f"the page is {kind}: {quoted(unit.text)}"


def _keeps_content(page: Page, cited: Page) -> bool:
    def size(blocks: list[Block]) -> int:
        return sum(len(block.key) for block in blocks if block.kind is not Kind.HEADING)

    return 2 * size([block for block in cited.blocks if block.key in page.keys]) > size(
        cited.blocks
    )


def _sign(unit: Unit, *, strict: bool) -> str | None:
    text = normalize(unit.text).casefold()
    if _STATUS_CODE.fullmatch(text) and (unit.block.kind is Kind.HEADING or not unit.block.index):
        return "an error page"
    for kind, pattern in _WALLS.items():
        if found := pattern.search(text):
            is_message = 2 * len(found[0]) >= len(text) or _ADDRESSES_READER.search(text)
            if is_message or (found.start() <= 12 and not strict):
                return kind
    return None


def _says_more(units: list[Unit], signs: dict[Unit, str]) -> bool:
    """Whether there are statements beside the signs, as on a page that explains an error."""
    prose = [
        unit.text
        for unit in units
        if unit not in signs
        and (unit.text.endswith((".", "。")) or unit.block.kind is Kind.ROW)
        and not _ADDRESSES_READER.search(unit.text.casefold())
    ]
    return sum(map(len, prose)) > _MOST_OTHER_TEXT
