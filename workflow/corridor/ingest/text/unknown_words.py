"""The words beside a figure that are neither understood nor harmless.

To be understood, a word must be known and must also agree with what the row was read as. In a
title over rows for adults, 'children' is no better understood than 'inpatients'.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from corridor.catalogue.areas import area_named
from corridor.catalogue.indicators import FLOWS, INDICATORS, STOCKS, UNITS
from corridor.catalogue.observations import (
    ADULT_AGES,
    COUNTRY,
    DOLLARS,
    PER_THOUSAND,
    PROPORTION,
    SHILLINGS,
)
from corridor.catalogue.payers import PAYER_BY_NAME
from corridor.ingest.text import harmless
from corridor.ingest.text.cells import is_missing, plain_dashes
from corridor.ingest.text.names import age_range, area_name, folded, is_abroad
from corridor.ingest.text.periods import WHOLE_YEAR
from corridor.ingest.text.qualifiers import (
    OTHER_GROUP,
    RESULT,
    UNCLEAR,
    Phrase,
    qualifiers_in,
    qualifiers_in_title,
)
from corridor.populations.declaration import DECLARED

_LONGEST = 2000
_CITED = re.compile(r"^\W*(?:data )?(?:sources?|data from database) ?[:,] ?", re.IGNORECASE)
_END_OF_NAME = re.compile(r"(?<=[a-z\d)]{3})\. |;|\((?=[a-z])")
_AFTER_A_SURVEY = re.compile(r"(?i)\b(?:in|at|with)\b|(?<=survey)|(?<=study)|(?<=assessment)")
_AMONG = re.compile(r"\b(?:among(?:st)?|(?=those|who))\b")
_A_NUMBER = re.compile(r"[-+<>]?[\d.,% ]+|\d{4}-\d\d-\d\d")
_A_RATE = re.compile(r"per \d[\d, ]*(?:person[- ]years|py|uninfected)?|%|\bpercent(?:age)?\b")
_OF_A_MODEL = frozenset(("model", "modeled", "modelled", "spectrum", "naomi"))
_SERIES_OF = {payer.heading: payer.series for payer in PAYER_BY_NAME.values()}
_WHOLES = {"adults": ("women", "men"), "all_ages": ("women", "men", "adults", "children")}
_SHARES = {PROPORTION, PER_THOUSAND}
_OLDEST_YOUTH = 24


@dataclass(frozen=True)
class Table:
    """All that a sheet's rows are for. A title may speak of any of them."""

    indicators: frozenset[str] = frozenset()
    populations: frozenset[str] = frozenset()
    ages: frozenset[str] = frozenset()
    areas: frozenset[str] = frozenset()

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, str]], others: Iterable[str] = ()) -> "Table":
        """`others` name the groups and the indicators of its rows that no model takes."""
        names = ("indicator", "population", "age", "area")
        labels = {tuple(row[name] for name in names) for row in rows}
        what, who, ages, areas = ({label[at] for label in labels} for at in range(len(names)))
        who |= {group for other in others for group in qualifiers_in(other).of("population")}
        places = frozenset(_place(area) for area in areas)
        return cls(frozenset(what), frozenset(who), frozenset(map(age_range, ages)), places)


@dataclass(frozen=True)
class Figure:
    """What one figure was read as."""

    table: Table
    indicator: str
    population: str = "all_ages"
    age: str = "all"
    area: str = COUNTRY
    year: str = ""
    source: str = ""
    has_period: bool = False
    # Its own row says that it is a result; or it is in a budget; or it is known for a model's.
    is_result: bool = False
    is_budget: bool = False
    is_modelled: bool = False
    # A publisher's reader takes no currency or scale from the words around its table.
    takes_units: bool = True

    @property
    def is_money(self) -> bool:
        return UNITS.get(self.indicator) in (DOLLARS, SHILLINGS)

    @property
    def is_plan(self) -> bool:
        return self.is_budget or INDICATORS[self.indicator].is_plan

    @property
    def needs_period(self) -> bool:
        return self.indicator in (*FLOWS, *STOCKS) and not self.has_period


def unknown_in_line(line: str, figure: Figure) -> list[str]:
    """Of a title, a sheet's name, a heading over some rows, or a footnote."""
    if len(line) > _LONGEST:
        return line.split()[:1]
    # 'Among' says whom a figure is of, so no other row's indicator can account for what follows.
    before, *among = _AMONG.split(_without_names(line, figure.source), maxsplit=1)
    alone = replace(figure, table=replace(figure.table, indicators=frozenset([figure.indicator])))
    words = _unknown(before, figure) + [word for rest in among for word in _unknown(rest, alone)]
    return list(dict.fromkeys(words))


def unknown_in_cell(heading: str, cell: str, figure: Figure) -> list[str]:
    """Of a column that holds no part of the figure, with those of its heading."""
    if is_missing(cell) or harmless.ABOUT_THE_FILE.fullmatch(folded(heading)):
        return []
    if not is_number(cell):
        return list(dict.fromkeys(unknown_in_line(heading, figure) + unknown_in_line(cell, figure)))
    # Over numbers, a heading such as 'Women' or 'Target' names another figure. 0 and 1 are flags.
    named = "" if cell in ("0", "1") else _A_RATE.sub(" ", heading.casefold())
    others = {word for phrase in qualifiers_in(named).phrases for word in phrase.words}
    return [w for w in unknown_in_line(named or heading, figure) if w not in others]


def is_number(cell: str) -> bool:
    return bool(_A_NUMBER.fullmatch(cell))


@lru_cache(maxsize=4096)
def _without_names(line: str, source: str) -> str:
    """In lower case, less its harmless phrases and the name of its source."""
    if cited := _CITED.match(line):
        rest = line[cited.end() :]
        line = rest[_first(rest, _END_OF_NAME, harmless.NARROWING) :]
    # A source that was taken from a title may have brought the title's other words with it.
    name = folded(source[: _first(source, _AFTER_A_SURVEY, harmless.NARROWING)])
    text = re.sub("[_\u00b9\u00b2\u00b3\u2070-\u2079]", " ", plain_dashes(line).casefold())
    if name:
        text = re.sub(r"\b{}\b".format(r"\W+".join(map(re.escape, name.split()))), " | ", text)
    return harmless.PHRASES.sub(" | ", text)


def _first(text: str, *patterns: re.Pattern[str]) -> int:
    return min((found.start() for p in patterns if (found := p.search(text))), default=len(text))


def _unknown(text: str, figure: Figure) -> list[str]:
    has_shares = any(UNITS.get(i) in _SHARES for i in figure.table.indicators)
    rates = [] if has_shares else [rate.strip(" ,") for rate in _A_RATE.findall(text)]
    said = qualifiers_in_title(_A_RATE.sub(" | ", text))
    is_of_its_year = not said.of("year") or any(y[:4] in figure.year for y in said.of("year"))
    groups = said.of("population")
    is_everyone = {"women", "men"} <= groups or {"adults", "children"} <= groups

    def is_beside_the_point(phrase: Phrase) -> bool:
        if phrase.kind in ("month", "months") and not is_of_its_year:
            return True
        if phrase.kind == "population" and is_everyone and figure.population in _WHOLES:
            return phrase.value in _WHOLES[figure.population]
        # 'Counties' may be a payer, and 'HIV county' looks like a place.
        return phrase.kind in ("payer", "place") and set(phrase.words) <= _harmless(figure)

    passing = _passing(figure)
    named = [p.text for p in said.phrases if not (is_beside_the_point(p) or _agrees(p, figure))]
    return [*rates, *named, *(word for word in said.unread if word not in passing)]


def _agrees(phrase: Phrase, figure: Figure) -> bool:
    table, value = figure.table, phrase.value
    match phrase.kind:
        case "indicator":
            is_about_all = value == ("spending" if figure.is_money else "plhiv")
            return is_about_all or value in table.indicators
        case "population":
            return _is_its_group(phrase, figure)
        case "age":
            return not figure.is_money and _is_its_age(value, figure)
        case "place":
            is_known = bool(area_named(value)) and area_name(figure.area) != COUNTRY
            return is_known or any(_place(value) in area for area in table.areas)
        case "payer":
            return _SERIES_OF.get(value) in table.indicators
        case "status":
            return value == RESULT or figure.is_result or figure.is_plan
        case "month" | "months":
            return value == WHOLE_YEAR or not figure.needs_period
        case "currency" | "scale":
            # It has been applied, or has given way to the row's own.
            units = {UNITS.get(name) for name in (figure.indicator, *table.indicators)}
            has_use = units & {DOLLARS, SHILLINGS} if phrase.kind == "currency" else units - _SHARES
            return figure.takes_units and bool(has_use) and value != UNCLEAR
    return True


def _is_its_group(phrase: Phrase, figure: Figure) -> bool:
    groups, who = figure.table.populations, figure.population
    if phrase.text.startswith("key population"):
        return who in DECLARED
    if phrase.value in groups or figure.is_money or phrase.value == OTHER_GROUP:
        return phrase.value in groups
    if who in DECLARED:
        return phrase.value in {"adults", *DECLARED[who].sexes}
    if phrase.value == "adults":
        return bool(groups & {"women", "men"})
    return phrase.value == "all_ages" and ("children" in groups or "all" in figure.table.ages)


def _is_its_age(said: str, figure: Figure) -> bool:
    own = age_range(figure.age)
    if said in figure.table.ages:
        return True
    if not re.fullmatch(r"\d+(-\d+|\+)", own):
        return figure.population in DECLARED and said != UNCLEAR and _covers_adults(said)
    first, last = _limits(own)
    if said == UNCLEAR:
        return own not in ADULT_AGES and (last <= _OLDEST_YOUTH or first > _OLDEST_YOUTH)
    return _limits(said)[0] <= first and last <= _limits(said)[1] and len(figure.table.ages) > 1


def _covers_adults(ages: str) -> bool:
    first, last = _limits(ages)
    return first <= 20 and last >= 44


def _limits(ages: str) -> tuple[int, int]:
    first, _, last = ages.rstrip("+").partition("-")
    return int(first), int(last or 99)


def _harmless(figure: Figure) -> frozenset[str]:
    words = harmless.EVERYWHERE
    if figure.is_money:
        words |= harmless.BESIDE_MONEY
        words |= harmless.BESIDE_A_PLAN if figure.is_plan else harmless.BESIDE_SPENDING
    else:
        words |= harmless.BESIDE_PEOPLE
        if figure.table.areas - {_place(COUNTRY)}:
            words |= harmless.BESIDE_PLACES
    return words if figure.needs_period else words | harmless.BESIDE_A_PERIOD


def _passing(figure: Figure) -> frozenset[str]:
    """The harmless words, and those that name what its table holds."""
    own = _words_of(figure.table, is_money=figure.is_money)
    return _harmless(figure) | own | (_OF_A_MODEL if figure.is_modelled else frozenset())


@cache
def _words_of(table: Table, *, is_money: bool) -> frozenset[str]:
    if is_money:
        payers = [own.called for own in PAYER_BY_NAME.values() if own.series in table.indicators]
        return frozenset(re.findall("[a-z]+", " ".join(payers))) - {"other", "others"}
    names = [
        f"{own.label} {' '.join((*own.names, *own.phrases))}"
        for own in map(INDICATORS.get, table.indicators)
        if own
    ]
    counties = [area for area in table.areas if area_named(area) or is_abroad(area)]
    return frozenset(folded(" ".join([*names, *counties])).split())


def _place(area: str) -> str:
    return folded(area_named(area) or area_name(area))
