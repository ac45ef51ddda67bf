"""Naomi's indicators.csv: Spectrum's estimates, divided among smaller areas."""

import re

import pycountry

from corridor.base.errors import InputError
from corridor.catalogue.areas import county_named
from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid, Stored
from corridor.ingest.layouts.reading import Header, Reading, Record
from corridor.ingest.text.names import UNAIDS, folded
from corridor.ingest.text.periods import months_in
from corridor.ingest.text.phrases import Meaning

# Its prevalence comes from the surveys that the county model fits, and would count them twice.
_INDICATORS = {"plhiv": "plhiv", "infections": "new_infections", "new infections": "new_infections"}
_COLUMNS = (
    r"(area|agegroup|quarter|indicator)\w*|calendarquarter|sex|mode|mean|se|median|lower|upper"
)
_ADULTS = ("15 +", "y015 999")
# It estimates at the last survey and at the present. Any later period is a projection.
_ESTIMATED_PERIODS = 2


def read(grid: Grid) -> Reading | None:
    header = Header.find(grid, "area level", "area name", "sex", "mean", "lower", "upper")
    if header is None:
        return None
    records = list(header.records())
    reading = Reading(grid, "Naomi output", country=_country(grid, [r for _, r in records]))
    level = _county_level(grid, [r for _, r in records]) if reading.country == COUNTRY else "0"
    periods = sorted({_period(grid, number, record) for number, record in records})
    estimated = periods[:_ESTIMATED_PERIODS]
    for number, record in records:
        name = record["indicator"] or record["indicator label"]
        is_adults = folded(record["age group"] or record["age group label"]) in _ADULTS
        year, months = period = _period(grid, number, record)
        if folded(name) not in _INDICATORS:
            reading.other_series[name] = None
        elif not is_adults or folded(record["sex"]) != "both" or record["area level"] != level:
            reading.left["another age, sex or level of area"] += 1
        elif period not in estimated or any(p[0] == year and p > period for p in estimated):
            reading.left["a projection, or an earlier quarter"] += 1
        else:
            meaning = Meaning(_INDICATORS[folded(name)], "adults", "15+", "people")
            reading.words[name] = f"{meaning.indicator} adults 15+"
            parts = {"value": "mean", "lower": "lower", "upper": "upper"}
            figures = {part: record[column] for part, column in parts.items()}
            figures = {
                p: Stored(v) if re.fullmatch(r"\d+\.\d+", v) else v for p, v in figures.items()
            }
            about = {"source": UNAIDS, "note": f"from Naomi; months {months[0]}-{months[1]}"}
            reading.take(number, meaning, area=record["area name"], year=year, **figures, **about)
    header.surround(reading, _COLUMNS)
    reading.infer_releases(years_later=1)
    return reading


def _period(grid: Grid, number: int, record: Record) -> tuple[str, tuple[int, ...]]:
    text = (record["calendar quarter"] or record["quarter label"]).removeprefix("CY")
    year, months = re.search(r"20\d\d", text), re.findall(r"\d+", months_in(text))
    if not (year and months):
        raise InputError(f"{grid.place(number)}: '{text}' is no quarter. Write it as CY2025Q4.")
    return year[0], tuple(map(int, months))


def _country(grid: Grid, records: list[Record]) -> str:
    names = {record["area name"] for record in records if record["area level"] == "0"}
    for name in sorted(names | {record["area id"][:3] for record in records} - {""}):
        try:
            return pycountry.countries.lookup(name).name
        except LookupError:
            continue
    if not names and any(county_named(record["area name"]) for record in records):
        return COUNTRY
    raise InputError(f"{grid.place()}: nothing in it names a country. Keep its rows for level 0.")


def _county_level(grid: Grid, records: list[Record]) -> str:
    """A sub-county may have its county's name."""
    places = {(record["area level"], record["area name"]) for record in records}
    for level in sorted({level for level, _ in places}):
        if all(county_named(name) for own, name in places if own == level):
            return level
    raise InputError(
        f"{grid.place()}: no level of its areas is all counties. Check their names against "
        "data/counties.csv."
    )
