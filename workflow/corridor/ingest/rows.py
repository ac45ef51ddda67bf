"""Turns one row's cells into a checked observation."""

import math
import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any

from corridor.errors import suggestion
from corridor.ingest.cells import MISSING, parse_number
from corridor.ingest.vocabulary import (
    COLUMNS,
    COUNTRY,
    NATIONAL_POPULATIONS,
    NUMBER_COLUMNS,
    PER_THOUSAND,
    POPULATIONS,
    PROPORTION,
    UNITS,
)

EARLIEST_YEAR = 1950


def parse_row(cells: dict[str, str], decimal_mark: str | None) -> tuple[dict[str, Any], list[str]]:
    """The observation, and every problem with it."""
    row: dict[str, Any] = {
        name: "" if cells[name].casefold() in MISSING else cells[name] for name in COLUMNS
    }
    row["indicator"] = _as_known(row["indicator"], UNITS)
    row["population"] = _as_known(row["population"], POPULATIONS)
    row["unit"] = _as_known(row["unit"], UNITS.values())
    row["area"] = _as_known(row["area"], [COUNTRY])
    row["age"] = re.sub(r"\s*[-\u2010-\u2015\u2212]\s*", "-", row["age"].casefold())
    problems = list(_text_problems(row))
    unreadable = []
    for name in NUMBER_COLUMNS:
        is_proportion = row["unit"] == PROPORTION and name not in ("year", "n")
        try:
            row[name] = parse_number(cells[name], decimal_mark, is_proportion=is_proportion)
        except ValueError as error:
            unreadable.append(f"{name}: {error}.")
    return row, problems + (unreadable or list(_number_problems(row)))


def release_order(release: str) -> tuple[int, ...]:
    """'2025', 'FY2016' and '2026-04' sort by the year in them, then by month and day."""
    found = re.fullmatch(r"\D*((?:19|20)\d\d)(?:[-/.](\d\d?))?(?:[-/.](\d\d?))?", release)
    return tuple(int(part) for part in found.groups() if part and int(part)) if found else ()


def _as_known(text: str, known: Iterable[str]) -> str:
    def folded(name: str) -> str:
        return re.sub(r"[ _-]+", "_", name.casefold())

    return next((name for name in known if folded(name) == folded(text)), text)


def _text_problems(row: dict[str, Any]) -> Iterator[str]:
    for name, known in (("indicator", UNITS), ("population", POPULATIONS)):
        if row[name] not in known:
            yield f"unknown {name} '{row[name]}'. {suggestion(row[name], known)}"
    unit = UNITS.get(row["indicator"], row["unit"])
    if row["unit"] != unit:
        yield f"{row['indicator']} is kept in '{unit}', not '{row['unit']}'. Convert it to that."
    if not row["source"]:
        yield "there is no source. Name the survey or the publication."
    if not row["area"]:
        yield f"there is no area. Write {COUNTRY} for a national figure, or name the place."
    if not row["age"] and row["population"] in NATIONAL_POPULATIONS:
        yield "there is no age range. Give one, such as 15-49, 15+ or all."
    if not release_order(row["release"]):
        yield f"release '{row['release']}' is not a date. Write it as 2025, 2025-07 or 2025-07-18."


def _number_problems(row: dict[str, Any]) -> Iterator[str]:
    year, value, lower, upper, sample = (row[name] for name in NUMBER_COLUMNS)
    this_year = date.today().year
    if not (EARLIEST_YEAR <= year <= this_year and year.is_integer()):
        shown = "is missing" if math.isnan(year) else f"{year:g} is not possible"
        yield f"year {shown}. Give a whole year from {EARLIEST_YEAR} to {this_year}."
    if math.isnan(value) and (math.isnan(lower) or math.isnan(upper)):
        yield "there is no value. Give one, or remove the row."
    for name in ("value", "lower", "upper"):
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
    if sample < 1:
        yield f"n is {sample:g}. Give the sample size, or leave it empty if that is unknown."
    if value == 0 and row["indicator"] in ("population_size", "spending"):
        yield f"{row['indicator']} is 0. If it is unknown, remove the row."
