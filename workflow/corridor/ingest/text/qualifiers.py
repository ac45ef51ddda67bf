"""The words that qualify a figure, wherever they stand: in a title, a sheet's name or a cell."""

import calendar
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

import pycountry

from corridor.catalogue.observations import COUNTRY, DOLLARS, SHILLINGS
from corridor.catalogue.payers import PAYER_BY_NAME
from corridor.ingest.text.cells import plain_dashes
from corridor.ingest.text.names import INDICATOR_NAMES, POPULATION_NAMES, folded, part_of_kenya_in
from corridor.populations.declaration import SYNONYMS

# A kind's value where the words raise it and do not settle it, as "young people" does an age.
UNCLEAR = "unclear"
PLAN, RESULT, OTHER_GROUP = "a target or a plan", "a result", "another group"
PAYERS = {
    **{payer.heading: payer.called for payer in PAYER_BY_NAME.values()},
    # Each is a part of one payer, or of two.
    UNCLEAR: "global fund|gfatm|gf|world bank|usaid|cdc|donors?|external|international|domestic"
    "|county governments?|counties|partners",
}
OTHER_GROUPS = (
    "people who use drugs|pwuds?|msws?|msm and trans ?gender(?: people| women)?"
    "|male sex workers?|trans ?gender(?: people| women| men)?|prisoners|people in prisons?"
    "|fisher ?(?:folk|men)|discordant couples|infants|refugees|key populations?"
)
_MONTHS = {
    name.casefold(): number
    for number, full in enumerate(calendar.month_name)
    for name in (full, full[:3], full[:4])
    if name
}
_MONTH = f"(?:{'|'.join(_MONTHS)})"
_ORDINALS = {
    "first": 1,
    "1st": 1,
    "second": 2,
    "2nd": 2,
    "third": 3,
    "3rd": 3,
    "fourth": 4,
    "4th": 4,
}
_VAGUE_AGES = "young|youths?|adolescents?|teenagers?|agyw|older|elderly"
_SUMS = "spending|expenditures?|funding|funds|budgets?|allocations?|contributions?|disbursements?"
# These hold a word that would otherwise qualify.
_IDIOMS = (
    r"target (?:population|group)s?|(?:9\d-9\d-9\d|unaids|global) targets?|(?:table|figure|annex"
    r"|sheet|page|round|phase)s? ?[a-z]?[\d.-]+"
    r"|(?:towards?|against) (?:the )?(?:9\d-9\d-9\d |unaids |global )*targets?"
    rf"|mother.to.child|per [\d, ]+|95 ?% ?ci|\d\d?(?: ?- ?\d\d?)?(?= {_MONTH}\b)"
    r"|ministry of (?:health|finance)"
)
_FILLER = re.compile(
    r"\b(a|all|among|amounts?|and|annual|are|as|at|by|data|age[ds]?|current|estimates|for"
    r"|from|hiv|in|is|kenya|national|nb|note|of|old|only|people|shown|sums|the|these|total"
    rf"|figures?|values?|years?|yrs|county|fy|{_SUMS})\b|[%|\s]"
)
_NEGATION = re.compile(r"\b(not|no|non|except|excluding|excludes|other than|without)\b")


class Phrase(NamedTuple):
    """Some words as they stood, and what they were taken for."""

    kind: str
    value: str
    text: str

    @property
    def words(self) -> list[str]:
        return folded(self.text).split()


@dataclass(frozen=True)
class Qualifiers:
    """By kind: currency, scale, age, population, place, payer, status, months, year, indicator."""

    text: str
    values: dict[str, frozenset[str]]
    # Whether every word is accounted for.
    is_whole: bool
    phrases: tuple[Phrase, ...] = ()
    # The words that are in no phrase.
    unread: tuple[str, ...] = ()

    def of(self, kind: str) -> frozenset[str]:
        return self.values.get(kind, frozenset())

    def meaning(self) -> str:
        return "; ".join(f"{kind}: {', '.join(sorted(own))}" for kind, own in self.values.items())


class _Words:
    """A text, from which each phrase is taken out as it is understood."""

    def __init__(self, text: str) -> None:
        self.left, self.found = text, defaultdict[str, set[str]](set)
        self.phrases: list[Phrase] = []

    def take(self, kind: str, pattern: str, value: str | Callable[[re.Match[str]], str]) -> None:
        def taken(match: re.Match[str]) -> str:
            if found := value if isinstance(value, str) else value(match):
                self.found[kind].add(found)
                self.phrases.append(Phrase(kind, found, match[0].strip()))
            return " | " if found else match[0]

        self.left = re.sub(rf"(?<![a-z\d])(?:{pattern})(?![a-z\d])", taken, self.left)


def qualifiers_in(text: str) -> Qualifiers:
    return _qualifiers(text, len(INDICATOR_NAMES) + len(SYNONYMS))


@lru_cache(maxsize=4096)
def _qualifiers(text: str, declared_names: int) -> Qualifiers:
    """A name that has been declared since gives another answer, so their count is in the key."""
    words = _Words(
        re.sub(rf"\b(?:{_IDIOMS})", " ", plain_dashes(text).casefold().replace("_", " "))
    )
    _take_groups_with_qualifying_names(words)
    _take_money(words)
    for payer, names in PAYERS.items():
        words.take("payer", rf"(?<=\()(?:{names})(?=\))|(?<=[,:-] )(?:{names})$", payer)
    _take_period(words)
    _take_ages(words)
    words.take("status", "targets?|planned|projected|projections?|forecasts?", PLAN)
    words.take("status", "results?|actuals?|achieved|achievements?|performance", RESULT)
    words.left = " ".join(re.findall(r"[^\W_]+|[%|]", words.left))
    if place := part_of_kenya_in(words.left):
        words.take("place", re.escape(folded(place)), place)
    words.take("place", _countries(), lambda found: found[0].title())
    is_alone = not _FILLER.sub("", re.sub(rf"\b(?:{'|'.join(PAYERS.values())})\b", " ", words.left))
    for payer, names in PAYERS.items():
        # Among other words, a payer's name may be only the publisher's.
        bound = rf"(?:by|from) (?:the )?(?:{names})|(?:{names})(?= (?:s )?(?:hiv )?(?:{_SUMS}))"
        words.take("payer", names if is_alone else bound, payer)
    words.take("population", OTHER_GROUPS, OTHER_GROUP)
    words.take("indicator", _any_of(INDICATOR_NAMES), lambda found: INDICATOR_NAMES[found[0]])
    words.take("population", _any_of(POPULATION_NAMES), lambda found: POPULATION_NAMES[found[0]])
    values = {kind: frozenset(own) for kind, own in words.found.items()}
    if _NEGATION.search(words.left):
        values |= {k: values[k] | {UNCLEAR} for k in values.keys() & {"age", "currency", "scale"}}
    unread = tuple(re.findall(r"[^\W_]+", words.left))
    return Qualifiers(text, values, not _FILLER.sub("", words.left), tuple(words.phrases), unread)


def _take_groups_with_qualifying_names(words: _Words) -> None:
    """A declared name such as "young fishermen" is that population, and no age or other group."""
    for name in sorted(SYNONYMS, key=len, reverse=True):
        if re.search(rf"\b(?:{OTHER_GROUPS}|{_VAGUE_AGES})\b", name):
            words.take("population", r"\W+".join(map(re.escape, name.split())), SYNONYMS[name])


def _take_money(words: _Words) -> None:
    foreign = r"(?:ugandan?|tanzanian?) shillings?|ugx|tzs|eur|euros?|gbp|pounds?|[\u20ac\u00a3]"
    words.take("currency", foreign, UNCLEAR)
    # A sum that is quoted, as in "USD 1 = KES 129", says nothing of the table's own.
    words.left = re.sub(
        r"(?:usd|kes|kshs?\.?|\$) ?(?!000|(?:19|20)\d\d\b)\d[\d,.]*", " 0", words.left
    )
    words.left = re.sub(r"\b(usd|kes|kshs?)(m|mn|bn)\b", r"\1 \2", words.left)
    words.take("currency", r"(?:kenyan? )?shillings?|kes|kshs?|shs", SHILLINGS)
    words.take("currency", r"usd|us ?\$|\$|(?:u\.?s\.? )?dollars?", DOLLARS)
    for scale, names in (("thousands", "['\u2019]?000s?"), ("millions", "mn"), ("billions", "bn")):
        words.take("scale", rf"(?<!\d[ ,.])(?:{scale}?|{names})", scale)
    if "currency" in words.found:
        words.take("scale", r"(?<!\d )m", "millions")


def _take_period(words: _Words) -> None:
    def part(number: int, of: int) -> str:
        return f"{12 // of * (number - 1) + 1}-{12 // of * number}"

    def span(found: re.Match[str]) -> str:
        first, last = _MONTHS[found[1]], _MONTHS[found[3]]
        return (
            "1-12" if (last - first) % 12 == 11 else f"{first}-{last}" if first <= last else UNCLEAR
        )

    words.left = re.sub(r"(?<=\d{4})(?=[qh][1-4])|(?<=fy)(?=\d)", " ", words.left)
    words.take("months", rf"({_MONTH})\.?( \d{{4}})? ?(?:-|to) ?({_MONTH})", span)
    words.take("months", r"q1 ?(?:-|to) ?q4", "1-12")
    words.take("months", r"(?:q|quarter )([1-4])", lambda found: part(int(found[1]), 4))
    words.take("months", r"h([12])", lambda found: part(int(found[1]), 2))
    words.take(
        "months",
        rf"({'|'.join(_ORDINALS)}) (?:(quarter)|half)",
        lambda found: part(_ORDINALS[found[1]], 4 if found[2] else 2),
    )
    vague = r"(?:[1-9]|three|six|nine)[ -]months?|half[ -]year(?:ly)?|semi-?annual|year.to.date|ytd"
    words.take("months", rf"{vague}|(?:per|a|each) (?:month|quarter)", UNCLEAR)
    words.take("month", _MONTH, lambda found: f"{_MONTHS[found[0]]}-{_MONTHS[found[0]]}")
    words.take("year", r"(?:19|20)\d\d(?: ?[-/] ?(?:\d\d){1,2})?", lambda found: found[0])


def _take_ages(words: _Words) -> None:
    def between(found: re.Match[str]) -> str:
        low, high = int(found[2]), int(found[3])
        is_usual = (low % 5 == 0 or low == 18) and (high % 5 == 4 or high == 17)
        return f"{low}-{high}" if low < high and (found[1] or found[4] or is_usual) else ""

    words.take("age", r"(age[ds]?:? )?(\d\d?) ?(?:-|to) ?(\d\d)( ?y(?:ea)?rs?)?", between)
    upward = r"(\d\d) ?(?:\+|(?:years )?(?:and|or) (?:over|above|older))|over (\d\d)s?"
    words.take("age", upward, lambda found: f"{found[1] or found[2]}+")
    words.take("age", r"under[ -](\d\d?)s?", lambda found: f"0-{int(found[1]) - 1}")
    words.take("age", _VAGUE_AGES, min(words.found.get("age") or [UNCLEAR]))


def _any_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(names, key=len, reverse=True)))


@cache
def _countries() -> str:
    names = (getattr(country, "common_name", country.name) for country in pycountry.countries)
    return _any_of(folded(name) for name in names if name not in (COUNTRY, "United States"))


def qualifiers_in_title(text: str) -> Qualifiers:
    letterhead = rf"\b(government of kenya|treasury)\b(?!.{{0,7}}\b({_SUMS}))"
    return replace(qualifiers_in(re.sub(letterhead, " ", text, flags=re.IGNORECASE)), text=text)


def one_of(kind: str, sayings: Iterable[Qualifiers], remedy: str) -> str:
    """What they agree on; '' if they are silent. Raises ValueError if it could be two things."""
    speaking = [words for words in sayings if words.of(kind)]
    values = {value for words in speaking for value in words.of(kind)}
    if len(values) > 1 or UNCLEAR in values:
        quoted = " and ".join(f"'{words.text}'" for words in speaking)
        raise ValueError(f"its {kind} is not clear from {quoted}. {remedy}")
    return next(iter(values), "")
