"""Turns one row's cells into a checked observation."""

import math
import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from corridor.base.errors import suggestion
from corridor.catalogue.indicators import INDICATORS, UNITS
from corridor.catalogue.observations import COLUMNS, DOLLARS, MEAN_OF, PER_THOUSAND, PROPORTION
from corridor.ingest.files.prices import Rates
from corridor.ingest.text.cells import is_missing, parse_year
from corridor.ingest.text.figures import FIGURES, parse_figures
from corridor.ingest.text.names import (
    POPULATION_NAMES,
    age_range,
    area_name,
    folded,
    likeliest_indicators,
)
from corridor.ingest.text.periods import years_spanned
from corridor.populations.declaration import NATIONAL_POPULATIONS, POPULATIONS

EARLIEST_YEAR, _PLEDGED_YEARS = 1950, 15


def parse_row(
    cells: dict[str, str], decimal_mark: str | None, rates: Rates | None = None
) -> tuple[dict[str, Any], list[str]]:
    """The observation in our units, and every problem with it."""
    row: dict[str, Any] = {
        name: "" if is_missing(cells[name]) else str(cells[name]) for name in COLUMNS
    }
    row |= {"area": area_name(row["area"]), "age": age_range(row["age"])}
    row |= dict.fromkeys((*FIGURES, "n", "year"), math.nan)
    # A spreadsheet may have formatted a release as a number: 2,025 or 2025.0.
    row["release"] = re.sub(r"^(\d)[,. ]?(\d{3})([.,]0+)?$", r"\1\2", row["release"])
    problems = list(_text_problems(row))
    try:
        row["year"] = parse_year(cells["year"])
        _check_year(row["year"], row["indicator"])
    except ValueError as error:
        problems.append(f"year {error}.")
    try:
        if row["indicator"] in UNITS:
            row |= parse_figures(cells, UNITS[row["indicator"]], decimal_mark, rates)
            problems += figure_problems(row)
    except ValueError as error:
        if f"year {error}." not in problems:
            problems.append(f"{error}.")
    # Fieldwork often runs into a second year. A longer span is a mean.
    years = years_spanned(cells["year"])
    if (
        len(years) > 2
        and row["unit"] in (PROPORTION, PER_THOUSAND)
        and not re.search(MEAN_OF, row["note"])
    ):
        row["note"] = f"mean of {years[0]}-{years[-1]}; {row['note']}".removesuffix("; ")
    if re.match("(?i)fy|fi", cells["year"]):
        row["remarks"] = [*row.get("remarks", ()), "a fiscal year counts as the year it starts in"]
    return row, problems


def release_order(release: str) -> tuple[int, ...]:
    """'2025', 'FY2016' and '2026-04' sort by the year in them, then by month and day."""
    pattern = r"\D*((?:19|20)\d\d)(?:[-/.](\d\d?))?(?:[-/.](\d\d?))?(?:[ T][\d:]+)?"
    found = re.fullmatch(pattern, release)
    return tuple(int(part) for part in found.groups() if part and int(part)) if found else ()


def indicator_hint(text: str) -> str:
    likeliest = ", or ".join(f"'{name}'" for name in likeliest_indicators(text))
    return likeliest and f"Did you mean {likeliest}?"


def _check_year(year: int, name: str) -> None:
    indicator, latest = INDICATORS.get(name), date.today().year
    if indicator and indicator.is_pledge:
        latest += _PLEDGED_YEARS
    if not EARLIEST_YEAR <= year <= latest:
        problem = f"{year} is not possible. Give {EARLIEST_YEAR} to this year"
        if indicator and indicator.unit == DOLLARS:
            problem += ". A budget to come goes in data/budgets/"
        raise ValueError(problem)


def _text_problems(row: dict[str, Any]) -> Iterator[str]:
    if row["indicator"] not in UNITS:
        remedy = indicator_hint(row["indicator"]) or suggestion("", UNITS)
        yield f"unknown indicator '{row['indicator']}'. {remedy}"
    if row["population"] not in POPULATIONS:
        remedy = suggestion(folded(row["population"]), POPULATION_NAMES)
        yield f"unknown population '{row['population']}'. {remedy}"
    if not row["source"]:
        yield "there is no source. Name the survey or the publication."
    if row["population"] in NATIONAL_POPULATIONS and not re.fullmatch(
        r"all|\d+(-\d+|\+)", row["age"]
    ):
        yield f"age '{row['age']}' is not a range. Give one, such as 15-49, 15+ or all."
    order = release_order(row["release"])
    if not order or order[0] > date.today().year + 2:
        yield f"release '{row['release']}' is not a date so far. Write it as 2025 or 2025-07."


def figure_problems(row: dict[str, Any]) -> Iterator[str]:
    value, lower, upper = (row[name] for name in FIGURES)
    for name in FIGURES:
        if row[name] < 0:
            yield f"{name} {row[name]:g} is negative. Correct it."
        elif row["unit"] == PROPORTION and row[name] > 1:
            yield f"{name} {row[name]:g} is a proportion above 1. Write 4.9% as 0.049, or as 4.9%."
        elif row["unit"] == PER_THOUSAND and row[name] > 1000:
            yield f"{name} {row[name]:g} is more than 1000 per 1000 person-years. Check its unit."
    if lower > upper:
        yield f"the bounds {lower:g} and {upper:g} are reversed. Swap them."
    elif value < lower or value > upper:
        yield f"value {value:g} is outside its own bounds. Correct the value or the bound."
    if row["n"] < 1:
        yield f"n is {row['n']:g}. Give the sample size, or leave it empty if that is unknown."
    if value == 0 and row["indicator"] in ("population_size", "spending"):
        yield f"{row['indicator']} is 0. If it is unknown, remove the row."
