"""Counts from KHIS, by MOH 731's data elements: people on treatment, tests and positive tests."""

import calendar
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from statistics import mean, median

from corridor.base.errors import suggestion
from corridor.catalogue.areas import county_named, county_names
from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts.dhis2 import Cell, cells_of, shape_of
from corridor.ingest.layouts.dhis2_periods import Period, period_of
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.text.cells import is_missing
from corridor.ingest.text.names import KHIS_SOURCE, folded, is_kenya
from corridor.ingest.text.periods import LEAST_OF_LAST_PERIOD
from corridor.ingest.text.qualifiers import PLAN
from corridor.ingest.text.surroundings import Surroundings

SOURCE, KHIS = KHIS_SOURCE, "KHIS (MOH 731) table"
_ELEMENT = re.compile(
    r"moh ?731 (?:hiv (?:tb )?)?(?:currently )?(on ?art|hts positive|hts tests?)"
    r" ?(\d+ \d+|25)?(?: \+)? ([fm])"
    r"(?: including pmtct)?(?: hv ?\d+ \d+)?"
)
_INDICATORS = {"o": "on_art", "hts p": "positive_tests", "hts t": "tests"}
# Each of our rows, and its elements' sexes and ages, with their punctuation folded away.
_ADULTS = {
    (population, band): [(sex, age) for age in ages]
    for sex, population in (("f", "women"), ("m", "men"))
    for band, ages in (("15-24", ("15 19", "20 24")), ("25+", ("25",)))
}
_EVERY_AGE = ("2 9", "10 14", "15 19", "20 24", "25")
_SUMS = {
    "on_art": _ADULTS,
    "positive_tests": _ADULTS | {("all_ages", "all"): [(s, a) for s in "fm" for a in _EVERY_AGE]},
    "tests": {("all_ages", "all"): [("f", ""), ("m", "")]},
}
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}([,. ])\d{3}(?:\2\d{3})*)(?:[.,]0{1,2})?", re.ASCII)

_MONTHS_COMPARED = 3
# With more than this in its other periods, a period with nothing has not been reported.
_FEW = 10
# Before this month, the nation's count is nearer the end of the year before.
_FIRST_MONTH_OF_ITS_YEAR = 4

Part = tuple[str, str]
# By period, then by an element's sex and ages.
Reports = dict[Period, dict[Part, Cell]]
# By period, then by our population and ages: a row's number, and the sum.
Counts = dict[Period, dict[Part, tuple[int, int]]]


def read(grid: Grid) -> Reading | None:
    if (shape := shape_of(grid, period_of)) is None:
        return None
    reading, faults = Reading(grid, KHIS), dict[str, None]()
    around = Surroundings.of(grid.titles(shape.header), ())
    reports: dict[tuple[str, str], Reports] = defaultdict(lambda: defaultdict(dict))
    others: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
    summed_stocks: dict[str, None] = {}
    for cell in cells_of(reading, shape):
        if not (found := _ELEMENT.fullmatch(folded(cell.element))):
            reading.other_series[cell.element] = None
            continue
        indicator = next(ours for start, ours in _INDICATORS.items() if found[1].startswith(start))
        reading.words[cell.element] = f"{indicator} {found[3].upper()} {found[2] or 'all ages'}"
        try:
            if around.beside(cell.others).one("status", "Keep the results alone") == PLAN:
                reading.left["a target, and not a result"] += 1
                continue
            area, period = _area(cell.place), _period(cell.period)
            if indicator == "on_art" and period.first != period.last:
                problem = (
                    f"{grid.place(cell.row)}: the period '{cell.period}' is not one month, and a "
                    "count of people on treatment must not be summed over months. Download it by "
                    "month, as in 'December 2025' or 202512."
                )
                summed_stocks[problem] = None
                continue
            others[area] |= dict.fromkeys(cell.others)
            _add(reports[indicator, area][period], (found[3], found[2] or ""), cell)
        except ValueError as error:
            faults[f"{grid.place(cell.row)}: {error}."] = None
    # Beside a year's tests, a year's sum of people on treatment is only left.
    if summed_stocks and any(indicator != "on_art" for indicator, _ in reports):
        reading.warnings.append("its people on treatment are summed over months, and are not used.")
    else:
        faults |= summed_stocks
    reading.faults += faults
    if not faults:
        _take_all(reading, reports)
    # A row of ours is a sum of several, so it stands beside all that is said of its area.
    reading.beside = {number: list(others[row["area"]]) for number, row in reading.rows}
    return reading


def _add(report: dict[Part, Cell], part: Part, cell: Cell) -> None:
    earlier = report.setdefault(part, cell)
    if _count(earlier.value) == _count(cell.value) and earlier.others == cell.others:
        return
    if earlier.row == cell.row:
        raise ValueError(f"two columns are '{cell.element}'. Remove one")
    apart = [
        h for h, text in cell.others if (h, text) not in earlier.others and not text.isdecimal()
    ]
    if apart or _count(earlier.value) != _count(cell.value):
        remedy = (
            f", or put `sum: [{apart[0]}]` in a mapping if they make up the county" if apart else ""
        )
        raise ValueError(f"row {earlier.row} is for the same county and month. Keep one{remedy}")


def _take_all(reading: Reading, reports: dict[tuple[str, str], Reports]) -> None:
    asked: dict[str, set[Part]] = defaultdict(set)
    reported: dict[str, set[Period]] = defaultdict(set)
    for (indicator, _), by_period in reports.items():
        for period, report in by_period.items():
            asked[indicator] |= report.keys()
            reported[indicator] |= {period} if _is_reported(report) else set()
    counts = {
        (indicator, area): {
            period: dict(_counts(indicator, own[period], asked[indicator]))
            for period in sorted(own)
            if _is_reported(own[period])
        }
        for (indicator, area), own in reports.items()
    }
    # KHIS revises old months, so a download is dated by its newest, and the later one wins.
    newest = max((p for own in reported.values() for p in own), key=Period.end, default=None)
    if newest is None:
        return
    for (indicator, area), own in counts.items():
        reading.left.update(["no value given"] * (len(reports[indicator, area]) - len(own)))
        if area == COUNTRY and _is_total_of_some(
            own, [c for (i, a), c in counts.items() if i == indicator and a != area]
        ):
            reading.left["a total of some counties"] += 1
        elif indicator == "on_art":
            _take(reading, indicator, area, _year_ends(reading, area, own), newest)
        else:
            _take(reading, indicator, area, _with_empty_periods(own, reported[indicator]), newest)


def _is_reported(report: dict[Part, Cell]) -> bool:
    return any(_count(cell.value) is not None for cell in report.values())


def _counts(
    indicator: str, report: dict[Part, Cell], asked: set[Part]
) -> Iterator[tuple[Part, tuple[int, int]]]:
    """DHIS2 stores no zeros, so a gap beside reported cells is 0, if its element was asked for."""
    for who, parts in _SUMS[indicator].items():
        cells = [report[part] for part in parts if part in report and report[part].value]
        found = [_count(cell.value) for cell in cells]
        # No county has nobody over 24 on treatment.
        is_lacking = indicator == "on_art" and who[1] == "25+" and not cells
        if asked >= set(parts) and None not in found and not is_lacking:
            yield who, (next(iter(cells or report.values())).row, sum(filter(None, found)))


def _total(counts: dict[Part, tuple[int, int]]) -> int:
    whole = counts.get(("all_ages", "all"))
    return whole[1] if whole else sum(value for _, value in counts.values())


def _is_total_of_some(nation: Counts, counties: list[Counts]) -> bool:
    return 0 < len(counties) < len(county_names()) and all(
        _total(found) == sum(_total(own.get(period, {})) for own in counties)
        for period, found in nation.items()
    )


def _with_empty_periods(counts: Counts, reported: set[Period]) -> Counts:
    """A small county may find nobody in a month that others report."""
    filled = dict(counts)
    for period in reported - counts.keys():
        alike = [
            own for p, own in counts.items() if (p.year, p.length) == (period.year, period.length)
        ]
        if len(alike) * period.length > 6 and mean(map(_total, alike)) <= _FEW:
            filled[period] = {who: (number, 0) for who, (number, _) in alike[0].items()}
    return filled


def _year_ends(reading: Reading, area: str, counts: Counts) -> Counts:
    """Each year's last month, but for those that are still being reported."""
    months = [period for period, found in counts.items() if found]
    while len(months) > 1:
        usual = median(_total(counts[month]) for month in months[-1 - _MONTHS_COMPARED : -1])
        if _total(counts[months[-1]]) >= LEAST_OF_LAST_PERIOD * usual:
            break
        month = months.pop()
        reading.warnings.append(
            f"{area.removesuffix(' county')}'s count for {calendar.month_name[month.last]} "
            f"{month.year} is far below the months before, as it is while clinics are still "
            "reporting. An earlier month is taken."
        )
    lasts = {month.year: month for month in months}.values()
    reading.left.update(
        ["an earlier month of a count that is never summed"] * (len(months) - len(lasts))
    )
    return {month: counts[month] for month in lasts}


def _take(reading: Reading, indicator: str, area: str, counts: Counts, newest: Period) -> None:
    is_stock = indicator == "on_art"
    for period, found in counts.items():
        # However late its download, November's count must not replace December's.
        dated_by = period if is_stock and period.last < 12 else newest
        why = ""
        if not is_stock and period.end() >= date.today().timetuple()[:2]:
            why = "its period has not ended"
        elif is_stock and area == COUNTRY and period.last < _FIRST_MONTH_OF_ITS_YEAR:
            why = "it is the nation's count from early in a year"
        note = f"{calendar.month_name[period.last]}; by clinic" if is_stock else "by clinic"
        if period.last > 12:
            reading.note("A financial year counts as the year in which it starts.")
        for (population, age), (number, value) in found.items():
            reading.take(
                number,
                indicator=indicator,
                population=population,
                age=age,
                area=area,
                year=str(period.year),
                value=str(value),
                unit=UNITS[indicator],
                source=SOURCE,
                release=reading.named_release() or dated_by.month_after(),
                note=note,
                period=period.months,
                months="" if is_stock and area != COUNTRY else period.months,
                set_aside=why,
            )


def _area(text: str) -> str:
    if county := county_named(text):
        return f"{county} county"
    if is_kenya(text):
        return COUNTRY
    if not text:
        raise ValueError("it names no county. Write one in every row")
    remedy = suggestion(text.removesuffix(" County"), county_names())
    raise ValueError(
        f"'{text}' is no county, and this table must be by county. {remedy.strip('.')}"
    )


def _period(text: str) -> Period:
    if period := period_of(text):
        return period
    raise ValueError(
        f"the period '{text}' is not a month, whole months within a year, or a financial year. "
        "Download it by month, as in 'December 2025' or 202512"
    )


def _count(cell: str) -> int | None:
    if is_missing(cell):
        return None
    if not (found := _WHOLE_NUMBER.fullmatch(cell)):
        raise ValueError(f"'{cell}' is not a count of people. Write a whole number")
    return int(re.sub(r"\D", "", found[1]))
