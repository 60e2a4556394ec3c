"""The English that the support test knows: which words say little, and which are opposites."""

import re

from caesar_agent._text.folding import normalize
from caesar_agent._text.patterns import word_set
from caesar_agent._text.words import FUNCTION_WORDS, stem

IGNORED = FUNCTION_WORDS - {"won"} | word_set(
    "according additionally addition although because besides consequently d e either etc finally "
    "furthermore g hence herself himself indeed instead itself just ll m meanwhile moreover "
    "nevertheless one ones other others overall re really similarly still themselves therefore "
    "though thus too ve very well whereas whether while yes me mr mrs ms dr prof upon without"
)
"""Words that carry grammar or join sentences, and state nothing themselves."""

GENERAL = frozenset(
    stem(word)
    for word in """
    able about above achieve across act actually affect after again against aim allow almost along
    already among amount another anything appear apply approach approximately area around ask aspect
    available away back base become before begin believe below benefit best better between big bring
    build call capable case cause certain change charge choose claim come common commonly company
    compatible complete consider consist contain continue contribute cost could cover create crucial
    current currently customer depend describe design determine develop different document
    documentation due during early effect effective enable end ensure especially essential establish
    even ever example exist expect experience explain fact factor feature fee few find focus follow
    form found further general generally get give go good great handbook happen help high hold
    important include indicate individual information involve issue keep key kind know large last
    late later launch lead let level like likely limit list live locate long look lot made main
    maintain major make many maximum mean measure mention method minimum more most much multiple
    name near nearly necessary need new note number obtain occur offer often open option over own
    page part particular particularly pay people perform period person place play point possible
    potential potentially present price primarily primary process produce provide put range rather
    reach reason receive refer regard relate release remain report represent require research
    result retain role roughly run same say see seem serve set several ship show significant
    significantly similar simply situation small someone something sometimes source specific
    specifically start state stay store study suggest support take tell tend term thing think
    through throughout time today total toward try turn type typically under use user usually
    variety various want way widely within work write
    """.split()  # noqa: SIM905
)
"""The stems of words so general that a paraphrase adds, drops or exchanges them freely."""

IMPLIED_NEGATION = re.compile(
    r"\b(?:free|absen(?:t|ce)|instead of|rather than|except|rul(?:es?|ed) out|impossible|hardly"
    r"|(?:prevent|refus|avoid|prohibit|forbid|bann?|den[yi]|exclud|eliminat|stop+|ceas)"
    r"(?:e|e?s|e?d|ing|den)?)\b",
    re.IGNORECASE,
)
"""Words that deny what follows, with no "not"."""

SUPERLATIVE = re.compile(
    r"\b(?:(?:larg|bigg|small|high|low|long|short|tall|old|young|new|earli|fast|slow|cheap|deep"
    r"|great|rich|strong|busi|heavi|hott|cold)est|(?<=the )(?:best|worst|most|least))\b",
    re.IGNORECASE,
)

_IRREGULAR = (
    "become became, begin began begun, break broke broken, bring brought, build built, buy bought, "
    "catch caught, child children, choose chose chosen, come came, die died dies death dying, "
    "draw drew drawn, drive drove driven, eat ate eaten, fall fell fallen, feel felt, "
    "fight fought, fly flew flown, foot feet, get got gotten, give gave given, go went gone goes, "
    "grow grew grown, hold held, keep kept, know knew known, lead led, lose lost, make made, "
    "man men, mean meant, meet met, pay paid, rise rose risen, run ran, say said, "
    "see saw seen, sell sold, send sent, show shown, sing sang sung, speak spoke spoken, "
    "spend spent, stand stood, take took taken, teach taught, tell told, think thought, "
    "tooth teeth, use used uses using, win won, woman women, write wrote written, age aged ages"
)
BASE_FORMS = {form: forms.split()[0] for forms in _IRREGULAR.split(", ") for form in forms.split()}
"""The forms that no stemmer finds: "bought" is a form of "buy"."""

_OPPOSITES = [
    [re.compile(rf"\b(?:{side})\b") for side in sides]
    for sides in (
        ("before|prior to|earlier than", "after|later than"),
        (
            "at least|minimum|(?<!no )(?<!not )(?:more|greater|higher) than|over(?= [$€£]?\\d)",
            "at most|maximum|up to|(?<!no )(?<!not )(?:less|fewer|lower) than|under(?= [$€£]?\\d)",
        ),
        ("until|ends?|ended|expires?", "(?:starts?|started|starting|begins?|began) (?:in|on|from)"),
        (
            "increas(?:e[sd]?|ing)|rose|rises?|risen|grew|raise[sd]",
            "decreas(?:e[sd]?|ing)|fell|falls?|fallen|reduce[sd]?|lower(?:s|ed)|decline[sd]|dropped",
        ),
        ("enable[sd]?|on by default", "disable[sd]?|off by default"),
        ("allow(?:s|ed)?|permit(?:s|ted)?", "forbid(?:s|den)?|prohibit(?:s|ed)?|banned"),
        ("required|mandatory", "optional"),
        ("accept(?:s|ed)?|approve[sd]?", "reject(?:s|ed)?|denied"),
        ("include[sd]?|including", "exclude[sd]?|excluding"),
        ("add(?:s|ed)?", "remove[sd]?"),
        ("opens?|opened", "close[sd]"),
        ("buys?|bought", "sells?|sold"),
        ("won|wins?", "lost|loses?"),
        ("positive|favou?rable", "negative|unfavou?rable", "mixed"),
        ("first", "last"),
        ("largest|biggest|highest", "smallest|lowest"),
        ("larger|bigger|higher", "smaller|lower"),
        ("more(?! than)", "(?:less|fewer)(?! than)"),
        ("above", "below"),
        ("longer", "shorter"),
        ("faster", "slower"),
        ("public", "private"),
        ("true", "false"),
        ("north(?:ern)?", "south(?:ern)?"),
        ("east(?:ern)?", "west(?:ern)?"),
        (
            "hourly|(?:per|an|each|every) hour",
            "daily|nightly|(?:per|a|each|every) (?:day|night)",
            "weekly|(?:per|a|each|every) week",
            "monthly|(?:per|a|each|every) month",
            "yearly|annual(?:ly)?|(?:per|a|each|every) year",
        ),
    )
]


def opposed(one: str, other: str) -> tuple[str, str] | None:
    """A word of each text, where they say opposite things and neither says both."""
    one, other = (normalize(text).casefold() for text in (one, other))
    for sides in _OPPOSITES:
        ours = {side: found[0] for side in sides if (found := side.search(one))}
        theirs = {side: found[0] for side in sides if ours and (found := side.search(other))}
        if theirs and not ours.keys() & theirs.keys():
            return next(iter(ours.values())), next(iter(theirs.values()))
    return None
