"""The words that can stand beside a figure and change nothing about it.

This is the only list that lets a word pass unread. A word belongs here only if no title that is
made of such words could change whom, where, when or what a figure is of.
"""

import calendar
import re


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_JOINING = (
    "a all among an and are as at by for from in is its of on only our s the these this to with"
)
_OF_A_TABLE = (
    "amount amounts annex annual appendix applies basis category code comment comments data date"
    " description detail details download draft estimate estimated estimates export extract figure"
    " figures final findings fy id indicator indicators level name nb note notes observation"
    " observations overview period pivot preliminary progress provisional query remark remarks"
    " report reported review sheet shown source sources status summary table tables total totals"
    " type unit units value values version year yearly years yr yrs"
)
_OF_THE_FILE = (
    "accessed checked compiled confidential created downloaded entered exported extracted generated"
    " ok prepared printed published retrieved reviewed updated verified"
)
_OF_THE_SUBJECT = (
    "aids hiv kenya kenyan national republic dhis2 kais kdhs kenphia khis knbs moh nacc nascop"
    " nsdcc unaids"
)
EVERYWHERE = _words(f"{_JOINING} {_OF_A_TABLE} {_OF_THE_FILE} {_OF_THE_SUBJECT}")
# Beside money, 'health' is the whole sector, and 'county' a payer.
BESIDE_PEOPLE = _words(
    "adjusted age aged ages area areas assessment both cascade count counts country crude fraction"
    " gender"
    " group groups health household households living number numbers old olds people percent"
    " percentage persons population populations proportion rate rates sex study survey surveys"
    " trend trends unweighted weighted"
)
BESIDE_PLACES = _words("counties county province provinces region regions")
BESIDE_MONEY = _words("currency expenditure expenditures financial fiscal funding scale sums")
# What was spent is in the money of its day. A budget is in today's, which 'current' may not mean.
BESIDE_SPENDING = _words("current spent")
BESIDE_A_PLAN = _words(
    "allocation allocations approved budget budgets contribution contributions funder funders funds"
    " firm payer payers plan proposed scenario"
)
# Where the row has its own period, or is a figure that no period changes.
BESIDE_A_PERIOD = _words("half month monthly months qtr quarter quarterly quarters")

_MONTH = "|".join(f"{name[:3]}(?:{name[3:]})?" for name in calendar.month_name if name).casefold()
_DAYS = r"\d\d?(?:st|nd|rd|th)?(?: ?- ?\d\d?)?"
_TIME = r"(?:[ t,]+(?:at )?\d\d?:\d\d(?::[\d.]+)? ?(?:[ap]m|z|utc|eat)?)?"
_DATE = (
    rf"(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{{2,4}}"
    rf"|(?:{_DAYS}[ -])?(?:{_MONTH})\.?(?: {_DAYS})?,?[ -]\d{{4}}){_TIME}"
)
_DONE = "|".join(_OF_THE_FILE.split())
_PHRASES = (
    # A table's number, a footnote's mark, and a pointer to another table.
    r"(?:table|figure|annex|appendix|sheet|page|round|version|v)"
    r" ?[a-z]?\d[\d.-]*[a-z]?(?: \(\d\)| of \d+)?",
    r"^\W*(?:\d\d?|[a-z])[.)\]](?= )",
    r"see (?:the )?(?:[\d-]+ )?(?=annex|appendix|table|figure|note|report)",
    # When the file was made, and where it is from.
    rf"(?:last )?(?:{_DONE}|download|export)(?: date| on| at| in)?[:, ]+{_DATE}",
    r"https?://\S+|www\.\S+|doi:? ?10\.\S+|from memory|```[ct]sv",
    r"ministry of (?:health|finance)|moh ?731|world health organi[sz]ation",
    r"national (?:aids control|syndemic diseases? control) council",
    r"(?:kenya )?national bureau of statistics|(?:kenya )?health information system",
    r"demographic and health survey|population-based hiv impact assessment",
    r"national aids spending assessment",
    # How sure a figure is.
    r"(?:with )?(?:95 ?% )?(?:confidence|uncertainty|credible) (?:interval|bound|limit)s?",
    r"95 ?% ?(?:ci|ui|cri)|sample size|n ?= ?[\d,]+|in (?:brackets|parentheses)",
    r"weighted to the population|ci(?=[:,=] ?confidence| = confidence)|key (?=findings|results)",
    r"(?:based on )?(?:(?:fewer|less) than \d+|\d+-\d+) (?:unweighted cases|(?:people|women|men)"
    r" were tested(?: in some places)?)",
    # How it compares with a goal, and how it was paid.
    r"(?:towards? )?(?:the )?9\d-9\d-9\d(?: targets?)?|the target is \d+ ?%|the old target",
    r"(?:above|below) target(?: for (?:women|men))?|(?:some )?(?:was )?paid in",
)
PHRASES = re.compile(rf"(?<![a-z\d])(?:{'|'.join(_PHRASES)})(?:(?![a-z\d])|(?<= ))")
# The heading of a column that is about the file and its making, whatever its cells hold.
ABOUT_THE_FILE = re.compile(
    rf"(?:{_DONE}|approved) by|(?:date |last )?(?:{_DONE}) (?:on|date)|(?:date|last) (?:{_DONE})"
    r"|date of (?:download|entry|publication)|(?:download|entry|report|publication) date"
    r"|authors?|interviewer|clerk|url|link|doi|page|(?:row |record )?id|s no|serial(?: no)?|no|#"
)
# In a name or a remark, which are otherwise the writer's own affair, one of these starts a limit.
NARROWING = re.compile(
    r"\b(?:among|only|exclud\w+|except|patients?|attendees|antenatal|anc|tb|urban|rural|cumulative"
    r"|modell?ed|projected|projections?|targets?|planned)\b",
    re.IGNORECASE,
)
