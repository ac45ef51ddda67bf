"""Counts from KHIS, by MOH 731's data elements: people on treatment, tests and positive tests."""

import calendar
import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from corridor.base.errors import suggestion
from corridor.catalogue.areas import county_named, county_names
from corridor.catalogue.indicators import UNITS
from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts.dhis2 import Cell, cells_of, shape_of
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.text.cells import is_missing
from corridor.ingest.text.names import folded
from corridor.ingest.text.periods import LEAST_OF_LAST_PERIOD, months_in
from corridor.ingest.text.qualifiers import PLAN
from corridor.ingest.text.surroundings import Surroundings

SOURCE, KHIS = "KHIS (MOH 731)", "KHIS (MOH 731) table"
_ELEMENT = re.compile(
    r"moh ?731.* (on ?art|hts positive|hts tests?) ?(\d+ \d+|25)?(?: \+)? ([fm])"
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
_MONTHS = {name.casefold(): number for number, name in enumerate(calendar.month_abbr) if name}
_WHOLE_NUMBER = re.compile(r"(\d+|\d{1,3}([,. ])\d{3}(?:\2\d{3})*)(?:[.,]0{1,2})?", re.ASCII)

# By the first and last month of a period, then by an element's sex and ages.
Reports = dict[tuple[int, int], dict[tuple[str, str], Cell]]


def read(grid: Grid) -> Reading | None:
    if (shape := shape_of(grid, _period)) is None:
        return None
    reading, faults = Reading(grid, KHIS), dict[str, None]()
    around = Surroundings.of(grid.titles(shape.header), ())
    reports: dict[tuple[str, str, int], Reports] = defaultdict(lambda: defaultdict(dict))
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
            county, period = _county(cell.place), _period(cell.period)
            if not period or (indicator == "on_art" and period[1] != period[2]):
                problem = (
                    f"{grid.place(cell.row)}: the period '{cell.period}' is not one month, and a "
                    "count of people on treatment must not be summed over months. Download it by "
                    "month, as in 'December 2025' or 202512."
                )
                (summed_stocks if period else faults)[problem] = None
                continue
            report = reports[indicator, county, period[0]][period[1:]]
            earlier = report.setdefault((found[3], found[2] or ""), cell)
            if _sum([earlier.value]) != _sum([cell.value]):
                is_beside = earlier.row == cell.row
                raise ValueError(
                    f"two columns are '{cell.element}'. Remove one"
                    if is_beside
                    else f"row {earlier.row} is for the same county and month. Keep one"
                )
        except ValueError as error:
            faults[f"{grid.place(cell.row)}: {error}."] = None
    # Beside a year's tests, a year's sum of people on treatment is only left.
    if summed_stocks and any(indicator != "on_art" for indicator, *_ in reports):
        reading.warnings.append("its people on treatment are summed over months, and are not used.")
    else:
        faults |= summed_stocks
    reading.faults += faults
    for (indicator, county, year), own in reports.items() if not faults else ():
        _take(reading, indicator, county, year, own)
    return reading


def _take(reading: Reading, indicator: str, county: str, year: int, reports: Reports) -> None:
    counts = {period: dict(_counts(indicator, reports[period])) for period in sorted(reports)}
    periods = [period for period, found in counts.items() if found]
    reading.left.update(["no value given"] * (len(counts) - len(periods)))
    if indicator == "on_art":
        while len(periods) > 1 and _is_incomplete(*(counts[period] for period in periods[-2:])):
            month = calendar.month_name[periods.pop()[1]]
            reading.warnings.append(
                f"{county}'s count for {month} {year} is far below the month before, as it is "
                "while clinics are still reporting. An earlier month is taken."
            )
        reading.left.update(["an earlier month of a count that is never summed"] * len(periods[1:]))
        periods = periods[-1:]
    for first, last in periods:
        # A month's report is complete in the next.
        release = str(year + 1) if last == 12 or indicator != "on_art" else f"{year}-{last + 1:02}"
        is_running = indicator != "on_art" and (year, last) >= date.today().timetuple()[:2]
        for (population, age), (number, value) in counts[first, last].items():
            reading.take(
                number,
                indicator=indicator,
                population=population,
                age=age,
                area=f"{county} county",
                year=str(year),
                value=str(value),
                unit=UNITS[indicator],
                source=SOURCE,
                release=reading.named_release() or release,
                note=f"{calendar.month_name[last]}; by clinic"
                if indicator == "on_art"
                else "by clinic",
                months="" if indicator == "on_art" else f"{first}-{last}",
                set_aside="its period has not ended" if is_running else "",
            )


def _counts(
    indicator: str, report: dict[tuple[str, str], Cell]
) -> Iterator[tuple[tuple[str, str], tuple[int, int]]]:
    """For each of our rows that it has all the parts of: a row's number, and the sum."""
    for who, parts in _SUMS[indicator].items():
        if report.keys() >= set(parts) and (total := _sum([report[part].value for part in parts])):
            yield who, (report[parts[0]].row, int(total))


def _is_incomplete(before: dict, now: dict) -> bool:
    was, has = (sum(value for _, value in counts.values()) for counts in (before, now))
    return has < LEAST_OF_LAST_PERIOD * was


def _county(text: str) -> str:
    if county := county_named(text):
        return county
    if not text:
        raise ValueError("it names no county. Write one in every row")
    remedy = suggestion(text.removesuffix(" County"), county_names())
    raise ValueError(
        f"'{text}' is no county, and this table must be by county. {remedy.strip('.')}"
    )


def _period(text: str) -> tuple[int, int, int] | None:
    """Its year, and its first and last month."""
    words = text.casefold()
    if found := re.fullmatch(r"([a-z]{3})[a-z]*\.?[ /-]*(?:20)?(\d\d)", words):
        year, month = 2000 + int(found[2]), _MONTHS.get(found[1], 0)
    elif found := re.fullmatch(r"(20\d\d)[/-]?(\d\d)(?:-\d\d(?:[ t][\d:]+)?|\.0)?", words):
        year, month = int(found[1]), int(found[2])
    elif found := re.fullmatch(r"(20\d\d)(?:\.0)?", words):
        return int(found[1]), 1, 12
    else:
        named, months = re.search(r"20\d\d", words), re.findall(r"\d+", months_in(words))
        is_span = named and months and months[0] != months[1]
        return (int(named[0]), int(months[0]), int(months[1])) if named and is_span else None
    return (year, month, month) if 1 <= month <= 12 else None


def _sum(cells: list[str]) -> str:
    if any(map(is_missing, cells)):
        return ""
    total = 0
    for cell in cells:
        if not (found := _WHOLE_NUMBER.fullmatch(cell)):
            raise ValueError(f"'{cell}' is not a count of people. Write a whole number")
        total += int(re.sub(r"\D", "", found[1]))
    return str(total)
