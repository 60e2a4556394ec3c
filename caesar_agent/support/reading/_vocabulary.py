"""The English that the support test knows: which words say little, and which are opposites."""

import re
from itertools import pairwise

from caesar_agent._text.patterns import word_set
from caesar_agent._text.words import FUNCTION_WORDS, stem

IGNORED = FUNCTION_WORDS - {"won"} | word_set(
    "according additionally addition although because besides consequently d despite e either etc "
    "finally furthermore g hence herself himself indeed instead itself just likewise ll m "
    "meanwhile moreover nevertheless one ones other others overall re really similarly still "
    "themselves therefore though thus too ve very well whereas whether while yes me mr mrs ms dr "
    "prof upon without"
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

# Each line is a scale, and "/" parts its sides. "_" joins the two words of a phrase.
_SCALES = """
    before prior_to earlier_than / after later_than
    at_least minimum / at_most maximum up_to
    until ends ended expires / starts_in starts_on started_in started_on begins began
    increase increases increased increasing rose rise rises risen grew raises raised \
        / decrease decreases decreased decreasing fell fall falls fallen reduce reduces reduced \
        lowers lowered declines declined dropped
    enable enables enabled / disable disables disabled
    on_by / off_by
    allow allows allowed permit permits permitted \
        / forbid forbids forbidden prohibit prohibits prohibited banned
    required mandatory / optional
    accept accepts accepted approve approves approved / reject rejects rejected denied
    include includes included including / exclude excludes excluded excluding
    add adds added / remove removes removed
    open opens opened / closes closed
    buy buys bought / sell sells sold
    import imports importer / export exports exporter
    win wins won / lose loses lost
    positive favourable favorable / negative unfavourable unfavorable / mixed
    first / last
    largest biggest highest / smallest lowest
    more greater larger bigger higher / less fewer smaller lower
    above / below
    longer longest / shorter shortest
    older oldest / younger youngest
    faster fastest / slower slowest
    public / private
    true / false
    north northern / south southern
    east eastern / west western
    hourly per_hour an_hour every_hour / daily nightly per_day a_day every_day per_night \
        / weekly per_week a_week every_week / monthly per_month a_month every_month \
        / yearly annual annually per_year a_year every_year
"""
_SIDES = {
    phrase.replace("_", " "): (scale, side)
    for scale, line in enumerate(_SCALES.splitlines())
    for side, phrases in enumerate(line.split("/"))
    for phrase in phrases.split()
}
# "No more than 5" is a bound, which is compared as part of its value.
_BOUND = re.compile(r"\b(?:no|not) \w+ than\b")
_WORD = re.compile(r"[a-z]+")


def opposed(one: str, other: str) -> tuple[str, str] | None:
    """A word of each text, where they say opposite things and neither says both."""
    ours = _sides(one)
    theirs = _sides(other) if ours else {}
    for scale, sides in ours.items():
        if scale in theirs and sides.keys().isdisjoint(theirs[scale]):
            return next(iter(sides.values())), next(iter(theirs[scale].values()))
    return None


def _sides(text: str) -> dict[int, dict[int, str]]:
    """For each scale that `text` speaks of, its word for each side that it takes."""
    words = _WORD.findall(_BOUND.sub("", text.lower()))
    found: dict[int, dict[int, str]] = {}
    for phrase in (*words, *map(" ".join, pairwise(words))):
        if phrase in _SIDES:
            scale, side = _SIDES[phrase]
            found.setdefault(scale, {}).setdefault(side, phrase)
    return found
