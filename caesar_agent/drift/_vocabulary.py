"""The words by which the rules know back-references and notices, matched on lower-case text.

English is covered most fully, then German, French, Spanish, Portuguese, Italian, Dutch, Russian,
Chinese, Japanese and Korean.
"""

import re


def any_of(*, spaced: str, unspaced: str = "(?!)") -> re.Pattern[str]:
    """Match one of the `spaced` alternatives as whole words, or one of `unspaced` anywhere."""
    return re.compile(rf"\b(?:{spaced})\b|{unspaced}")


_CONNECTIVE = (
    r"(?:(?:and|but|so|yet|also|however|therefore|thus|then|now|today|currently|later|if|when"
    r"|once|because|since|although|while|by default|in addition|for example|note that|as a result"
    r"|(?:in|on|by|since|from|until|as of) (?:\w+ ){0,2}\d{4}),? )?"
)
BACK_REFERENCE = any_of(
    spaced=(
        rf"{_CONNECTIVE}(?:it|its|they|their|he|his|she|her|this|these|that|those|such|both"
        r"|the (?:former|latter|same)|(?:each|all|none|some|most|neither|either|one) of (?:them"
        r"|these|those|this)|(?:in|for|on|at|with|after|during|under) (?:this|that|these|those"
        r"|such)|otherwise|doing so|if so|if not)|yes|no(?=[,.])"
        r"|er|sie|es|diese[rsmn]?|dies|ils?(?! faut| y a)|elles?|cela|ceci|ce(?:tte|t|s)?|celui"
        r"|él|ellas?|ellos|est[aeo]s?|eso|el[ea]s?(?<!els)|isso|isto|ess[oaie]|quest[oaie]"
        r"|hij|zij|deze|dit|он[аои]?|эт(?:о|от|а|и)|его|её|их"
    ),
    unspaced="它|他|她|其|该|該|这|這|此|それ|これ|その|この|彼|그것|이것|이는|그는|그녀",
)
DUMMY_IT = re.compile(
    rf"{_CONNECTIVE}it(?:'s| is| was| (?:may|might|would|should|can|will) be) (?:also |not |\w+ly )?"
    r"(?:possible|impossible|important|necessary|worth|best|better|easy|easier|useful|common"
    r"|likely|unlikely|clear|unclear|noted|(?:recommended|expected|proposed|assumed) that)\b"
)

_DOCUMENT = (
    r"(?:web ?)?page|document(?:ation)?|docs|article|post|guide(?:line)?s?|guidance|manual|paper"
    r"|report|study|story|policy|policies|terms|spec(?:ification)?|standard|proposal|pep|rfc|memo"
    r"|advisory|announcement|tutorial|handbook|faq|content|(?:web ?)?site|wiki|entry|publication"
    r"|repo(?:sitory)?|project|readme|edition|notice|agreement|preprint|manuscript|statement"
)
SELF_REFERENCE = any_of(
    spaced=(
        rf"th(?:is|ese) (?:[\w-]+ ){{0,2}}?(?:{_DOCUMENT})"
        r"|you(?: are|'re) (?:now |currently )?(?:viewing|reading|looking at|browsing)"
        r"|(?:information|content|everything|instructions) (?:below|here)"
        r"|diese[rsm]? (?:seite|dokument\w*|artikel|beitrag|anleitung|richtlinie)"
        r"|ce(?:tte|t)? (?:page|document\w*|article|guide|politique)"
        r"|n?est[ae] (?:página|document\w+|artículo|artigo|guía|guia|política)"
        r"|quest[ao] (?:pagina|document\w+|articolo|guida)|(?:deze|dit) (?:pagina|document|artikel)"
        r"|(?:эт|данн)\w+ (?:страниц|документ|стать)\w*"
    ),
    unspaced=(
        "[本此该該][页頁文]|(?:この|本)(?:ページ|文書|ドキュメント|記事)|(?:이|본) (?:페이지|문서|글)"
    ),
)
SECTION_REFERENCE = any_of(
    spaced=r"this (?:section|chapter)|dieser abschnitt|cette section|esta sección|этот раздел",
    unspaced="本[节節章]|このセクション",
)
NEARBY_REFERENCE = any_of(
    spaced=(
        r"above|below|the (?:following|preceding|previous|foregoing)"
        r"|(?:this|that|these|those) (?:statement|claim|figure|number|date|information|paragraph"
        r"|sentence|advice|limit|table|list|price)s?"
    ),
    unspaced="上述|以上|以下|上記|下記",
)

WITHDRAWAL = any_of(
    spaced=(
        r"deprecated|obsoleted?|outdated|out[ -]of[ -]date|super[sc]eded|retracted|withdrawn"
        r"|rescinded|revoked|repealed|discontinued|retired|archived|unmaintained|abandoned"
        r"|sunset(?:ted)?|end[ -]of[ -](?:life|support)|eol|no longer|any ?more|replaced (?:by|with)"
        r"|(?:has|have|had) (?:since |now )?(?:been (?:\w+ly )?(?:removed|replaced|rejected|dropped"
        r"|corrected|cancell?ed|suspended|postponed|reversed|overturned|disproved|debunked"
        r"|extended|shortened|moved)|expired|ended|moved)"
        r"|(?:is|are|was|were) (?:now |\w+ly )?(?:wrong|false|incorrect|inaccurate|untrue|invalid"
        r"|erroneous|mistaken|rejected|cancell?ed|void|stale|unsupported|a mistake|an error)"
        r"|(?:not|n't) (?:being |actively )?(?:maintained|updated|current|accurate|true|valid"
        r"|correct|up[ -]to[ -]date|in (?:effect|force))|in error|disregard"
        r"|historical (?:reference|purposes|interest|document|reasons only)|for reference only"
        r"|(?:old|older|unsupported|outdated) (?:version|release)"
        r"|veraltet\w*|überholt|zurückgezogen|archiviert|nicht mehr|ungültig"
        r"|obsolètes?|périmée?s?|dépréciée?s?|retirée?s?|archivée?s?|n(?:'|e )\w+ plus"
        r"|obsolet[oaie]s?|des(?:actualiz|atualiz)ad[oa]s?|retirad[oa]s?|ar(?:ch|qu)ivad[oa]s?"
        r"|ya no|já não|não \w+ mais|non \w+ più|deprecat[oa]|verouderd|niet (?:meer|langer)"
        r"|устарел\w*|устаревш\w+|отозван\w*|неактуал\w+|больше не"
    ),
    unspaced=(
        "过时|過時|[弃棄]用|废[弃止]|廢[棄止]|作废|撤[回销稿]|不再|失效|已[过過]期|停止(?:维护|更新)"
        "|非推奨|廃止|古くなって|情報は古|更新されていません|더 이상|폐기|철회"
    ),
)
CORRECTION_LABEL = re.compile(
    r"(?:corrections?|corrected|erratum|errata|corrigendum|retraction|clarification|update|edit"
    r"|editor'?s'? note|expression of concern|(?:deprecation|retraction|rejection|withdrawal)"
    r"(?: notice| warning)?|korrektur|berichtigung|aktualisierung|nachtrag|mise à jour"
    r"|rectificatif|corrección|actualización|correção|atualização|rettifica|aggiornamento"
    r"|correctie|исправление|поправка|обновление|更正|勘误|訂正|更新|追記|정정)"
    r"(?:,? ?\(?(?:on |as of )?(?:[^\W\d]+\.? )?\d[\w ,./-]{0,24}\)?)? ?(?::|- |[.\]]?$)"
)
ASIDE_LABEL = re.compile(
    r"(?:please )?(?:note|notice|warning|caution|important|attention|danger|hinweis|achtung"
    r"|remarque|avertissement|nota|aviso|внимание|примечание|注意|注|警告)\b(?: that)?\W*"
)
EXCEPTION = any_of(
    spaced=(
        r"(?:not|n't|never) appl(?:y|ies|icable)|(?:only appl(?:y|ies)|appl(?:y|ies) only)"
        r"|(?:not|n't) the case|except|exception|excludes?|unless"
        r"|gilt (?:nicht|nur)|ne s'applique (?:pas|que)|no se aplica"
    ),
    unspaced="不适用|除外|適用されません",
)
STATUS_FIELD = re.compile(
    r"(?:[\w-]+ )?(?:status|state|stage|lifecycle|stability|statut|estado|stato|статус|状态|状態"
    r"|ステータス|상태) ?[:|] ?(.{1,80})"
)
SUCCESSOR_FIELD = re.compile(r"(?:super[sc]eded|replaced|obsoleted)[ -]by ?[:|]")
DEAD_STATUS = any_of(
    spaced=(
        r"rejected|declined|cancell?ed|expired|inactive|historic(?:al)?|replaced|removed|legacy"
        r"|suspended|unsupported|invalid|void|dead|terminated|abgelehnt|rejetée?|rechazad[oa]"
        r"|отклон\w+"
    ),
    unspaced="拒绝|却下",
)
