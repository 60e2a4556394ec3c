"""The words by which notices are known, as patterns for lower-case text.

English is covered most fully, then German, French, Spanish, Portuguese, Italian, Dutch, Russian,
Chinese, Japanese and Korean.
"""

import re

from caesar_agent._text.patterns import any_of, word_set

_DOCUMENT = (
    r"(?:web ?)?page|document(?:ation)?|docs|article|post|guide(?:line)?s?|guidance|manual|paper"
    r"|report|study|story|policy|policies|terms|spec(?:ification)?|standard|proposal|pep|rfc|memo"
    r"|advisory|announcement|tutorial|handbook|faq|content|(?:web ?)?site|wiki|publication"
    r"|repo(?:sitory)?|project|readme|edition|notice|agreement|preprint|manuscript|instructions"
)
THIS_PAGE = any_of(
    rf"(?:th(?:is|ese)|the present) (?:[\w-]+ ){{0,2}}?(?:{_DOCUMENT})"
    r"|you(?: are|'re) (?:now |currently )?(?:viewing|reading|looking at|browsing)"
    r"|(?:information|content|everything|instructions) (?:below|here)"
)
THIS_PAGE_ABROAD = any_of(
    r"diese[rsm]? (?:seite|dokument\w*|artikel|beitrag|anleitung|richtlinie)"
    r"|ce(?:tte|t)? (?:page|document\w*|article|guide|politique)"
    r"|n?est[ae] (?:página|document\w+|artículo|artigo|guía|guia|política)"
    r"|quest[ao] (?:pagina|document\w+|articolo|guida)|(?:deze|dit) (?:pagina|document|artikel)"
    r"|(?:эт|данн)\w+ (?:страниц|документ|стать)\w*",
    "[本此该該][页頁文]|(?:この|本)(?:ページ|文書|ドキュメント|記事)|[이본] (?:페이지|문서|글)",
)
THIS_SECTION = any_of(
    r"this (?:section|chapter)|dieser abschnitt|cette section|esta sección|этот раздел",
    "本[节節章]|このセクション",
)
THE_TEXT_ABOVE = any_of(
    r"above|the (?:preceding|previous|foregoing) (?:statement|claim|sentence|paragraph|table|list)",
    "上述|以上|上記",
)
THE_TEXT_BELOW = any_of(r"below|the following|what follows|the next \w+", "以下|下記")

# What may stand between "this page" and "outdated" while the one is still said of the other.
LINKING = word_set(
    "is are was were has have had be been being may might will could now since already also "
    "considered marked became become as a an the s very long partly contains contain some "
    "information content it describes documents covers applies refers for to of documentation docs "
    "kept provided retained preserved remains here only"
)

_VALIDITY = (
    r"maintained|updated|valid|accurate|current|supported|in (?:effect|force)|true|correct"
    r"|the case|relevant|active|reflects?|holds? true|up[ -]to[ -]date|authoritative"
)
# Words that withdraw whatever they are said of.
_PLAINLY = (
    r"deprecated|obsoleted?|outdated|out[ -]of[ -]date|super[sc]eded|retracted|withdrawn|rescinded"
    r"|revoked|repealed|discontinued|retired|unmaintained|sunset(?:ted)?"
    r"|(?:reached )?(?:its )?end[ -]of[ -](?:life|support)|eol"
    rf"|no longer (?:be |being |\w+ly |kept )*(?:{_VALIDITY}|appl(?:y|ies|icable)|in use"
    r"|recommended|available|offered|maintain|update)|(?:published|stated|printed) in error"
)
# Words that technical prose also uses every day, as in "the default is false".
_PERHAPS = (
    r"archived|abandoned|expired|replaced (?:by|with)|(?:will be|was|were) removed (?:in|from|on)"
    r"|(?:has|have|had) (?:since |now )?(?:been (?:\w+ly )?(?:removed|replaced|rejected|dropped"
    r"|corrected|cancell?ed|suspended|postponed|reversed|overturned|disprove[dn]|debunked"
    r"|extended|shortened|changed|revised|lifted|brought forward)|ended|moved|changed)"
    r"|(?:was|were|has been|have been) (?:since |later )?(?:raised|lowered|reduced|increased|cut"
    r"|changed|revised|corrected|extended|shortened|lifted|reversed|abolished|scrapped)"
    r"|(?:(?<=this )|(?<=that ))(?:changed|ended)(?= (?:in|on|with)\b)"
    r"|(?:is|are|was|were|be) (?:now |\w+ly )?(?:wrong|false|incorrect|inaccurate|untrue|invalid"
    r"|erroneous|mistaken|rejected|cancell?ed|void|stale|unsupported|a mistake|an error|a typo)"
    rf"|(?:not|\w+n't|cannot) (?:be |being |\w+ly |kept )*(?:{_VALIDITY})|removed(?= in)"
    r"|no longer (?:be )?(?:used|stands?|works?|exists?|holds(?=\W*$))|disregard"
    r"|(?:do not|don't) (?:rely on|follow)|ignore(?= th)"
    r"|(?:historical|archival) (?:reference|purposes|interest|document|record)"
    r"|(?:old|older|unsupported|archived|legacy) (?:version|release|copy)"
)
# Routine handling, as in "logs are archived after a week", withdraws nothing.
_NOT_ROUTINELY = r"(?! (?:after|when|once|if|unless|every|each|daily|weekly|automatically)\b)"
_ABROAD = (
    r"veraltet\w*|überholt|zurückgezogen|archiviert|nicht mehr|ungültig"
    r"|obsolètes?|périmée?s?|dépréciée?s?|retirée?s?|archivée?s?|n(?:'|e )\w+ plus"
    r"|obsolet[oai]s?|des(?:actualiz|atualiz)ad[oa]s?|retirad[oa]s?|ar(?:ch|qu)ivad[oa]s?"
    r"|ya no|já não|não \w+ mais|non \w+ più|deprecat[oa]|verouderd|niet (?:meer|langer)"
    r"|устарел\w*|устаревш\w+|отозван\w*|неактуал\w+|больше не"
)
_UNSPACED = (
    "过时|過時|[弃棄]用|废[弃止]|廢[棄止]|作废|撤[回销稿]|不再|失效|已[过過]期|停止(?:维护|更新)"
    "|非推奨|廃止|古くなって|古い|更新されていません|더 이상|폐기|철회"
)
WITHDRAWN = re.compile(
    rf"\b(?:(?:(?P<plainly>{_PLAINLY})(?: version| release)?|(?P<perhaps>{_PERHAPS}))\b"
    rf"{_NOT_ROUTINELY}|(?:{_ABROAD})\b)|{_UNSPACED}"
)
ENDS_IN_COPULA = re.compile(
    r"(?:\b(?:is|are|was|were|been|be|became|has|have|now)|[:(-]) ?(?:(?:\w+ly|now|considered) )*$"
)
# What follows a withdrawal that stands alone, as in "Deprecated since 3.2".
STANDS_ALONE = re.compile(
    r"\s*(?:$|[^\w\s]|(?:since|in|as of|by|on|from|and|use|see|th[ei]\w*|page|content|article"
    r"|document(?:ation)?|seit|depuis|desde)\b|\d)"
)
NO_LONGER = any_of(r"no longer|any ?more")

_DATED = r"(?:,? ?\(?(?:on |as of |added )?(?:[^\W\d]+\.? )?\d[\w ,./-]{0,24}\)?)?"
CORRECTION = re.compile(
    r"(?:corrections?|corrected|erratum|errata|corrigendum|retraction|retracted|clarification"
    r"|editor'?s'? note|expression of concern|(?:deprecation|retraction|rejection|withdrawal)"
    r" (?:notice|warning|note)|notice of (?:retraction|withdrawal|correction)|korrektur"
    r"|berichtigung|rectificatif|corrección|correção|rettifica|correctie|исправление|поправка"
    rf"|更正|勘误|訂正|정정){_DATED} ?(?::|- |[.\]]|$)"
)
UPDATE = re.compile(
    r"(?:(?:important )?updated?|edit|amendment|addendum|changed in(?: version)?|aktualisierung"
    r"|nachtrag|mise à jour|actualización|atualização|aggiornamento|обновление|更新|追記)"
    rf"{_DATED} ?(?::|- )"
)
ASIDE = re.compile(
    r"(?:please )?(?:note|notice|warning|caution|important|attention|danger|heads up|hinweis"
    r"|achtung|remarque|avertissement|nota|aviso|внимание|примечание|注意|注|警告)\b(?: that)?\W*"
)
EXCEPTION = any_of(
    r"(?:not|\w+n't|never) appl(?:y|ies|icable)|only appl(?:y|ies)|appl(?:y|ies) only"
    r"|(?:not|\w+n't) (?:the case|available|true|included?|cover(?:ed)?|valid|eligible|qualify)"
    r"|no longer (?:appl(?:y|ies)|covers?|includes?|qualif(?:y|ies))|^except|exceptions?"
    r"|exclude[sd]?|excluding|exclusions|exempt|ineligible|^unless|^only (?:if|for|when|on|in)"
    r"|(?:valid|applicable|offered) only|only valid|(?:restrictions|conditions) apply"
    r"|(?:only (?:true|holds|available)|(?:true|holds|available) only)"
    r"|^(?:but|however,?) (?:not|only)|gilt (?:nicht|nur)|ne s'applique (?:pas|que)|no se aplica",
    "不适用|除外|適用されません",
)
NEWS = any_of(r"now|as of|from now on|going forward|actually|in fact|instead|^effective")
CONTRAST = re.compile(
    r"^(?:however|but|yet|except|unless|that said|even so|nevertheless|nonetheless|notwithstanding"
    r"|jedoch|allerdings|aber|cependant|toutefois|mais|sin embargo|pero|no entanto|tuttavia|echter"
    r"|однако|но)\b|, (?:however|though)[,.]|\b(?:jedoch|allerdings|toutefois)\b"
    r"|^(?:但|不过|不過|然而|ただし|しかし|단,|다만|하지만)"
)
LIMITATION = any_of(
    r"(?:limited|restricted|subject) to|provided that|as long as|capped|surcharge"
    r"|extra (?:fee|charge)|(?:requires?|ends?|ended|expires?|expired|stops?|stopped"
    r"|suspended|paused|waived)"
)
THE_RULE = any_of(r"(?:the )?(?:offer|promotion|discount|rule|scheme|benefit|waiver|guarantee)")
PRICE_WORDS = re.compile(r"\b(?:sale|price|only|offer|special|today|regular)\b", re.IGNORECASE)

BADGE = re.compile(
    r"(?:(?:currently|temporarily|permanently|now|event|item|product|registration|booking"
    r"|applications?|position|offer|sales?|tickets?|listing|show|job|vacancy) )*"
    r"(?:sold(?:[ -]out)?|out of stock|(?:no longer|not) (?:available|in stock|on sale|sold|offered"
    r"|accepting \w+)|unavailable|discontinued|cancell?ed|postponed|rescheduled|suspended|closed"
    r"|expired|ended|filled|fully booked|full|waitlist(?: only)?|recalled|withdrawn|retired"
    r"|archived|legacy|end of life|coming soon|back-?order(?:ed)?|under offer|let agreed"
    r"|ausverkauft|abgesagt|nicht (?:mehr )?(?:verfügbar|lieferbar)|épuisée?|annulée?|complet"
    r"|rupture de stock|agotad[oa]|cancelad[oa]|esgotad[oa]|esaurito|annullato|uitverkocht"
    r"|geannuleerd|нет в наличии|отмен[её]н\w*|已?售罄|缺货|已取消|売り切れ|完売|中止|품절|취소)"
    r"(?: (?:online|for (?:now|the season)|until .{1,30}|due to .{1,30}))?\W*"
)
WITHDRAWING_STAMP = any_of(
    r"retracted|retraction|super[sc]eded|withdrawn|obsolete|void|cancell?ed|rescinded|revoked"
    r"|repealed|expired|deprecated|outdated|invalid|do not use|ungültig|zurückgezogen"
    r"|annulé|anulado",
    "作废|撤回|廃止",
)
HARMLESS_STAMP = word_set(
    "confidential strictly private internal restricted public official use only for and copy "
    "original controlled certified true approved final received filed paid signed scanned urgent "
    "important do not distribute top secret vertraulich kopie confidentiel confidencial"
)

_STATUS = r"status|statut|estado|stato|статус|状态|状態|ステータス|상태"
STATUS_NAME = re.compile(rf"(?:[\w-]+ )?(?:{_STATUS}|state|lifecycle|stability)")
STATUS_OF_A_THING = re.compile(rf"(?!(?:{_DOCUMENT}|current|release) )[\w-]+ (?:{_STATUS})\b")
STATUS_FIELD = re.compile(
    rf"(?:\b(?:{_STATUS})|^(?:state|lifecycle|stability)) ?[:|]\W*"
    r"((?:no longer |not |in |under |\d - )?[^\W\d][\w-]*)"
    r"|\b((?:super[sc]eded|replaced|obsoleted)[ -]by ?[:|] ?\w+|deprecated: true)"
)
DEAD_STATUS = any_of(
    r"rejected|declined|cancell?ed|inactive|historic(?:al)?|removed|suspended|unsupported|invalid"
    r"|void|dead|terminated|abgelehnt|rejetée?|rechazad[oa]|отклон\w+",
    "拒绝|却下",
)
