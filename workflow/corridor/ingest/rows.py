"""Turns one row's cells into a checked observation."""

import math
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from corridor.errors import suggestion
from corridor.ingest.cells import Number, is_missing, parse_number, parse_year, split_interval
from corridor.ingest.names import PERCENT, age_range, area_name, unit_factor
from corridor.ingest.vocabulary import (
    COLUMNS,
    NATIONAL_POPULATIONS,
    PER_THOUSAND,
    POPULATIONS,
    PROPORTION,
    UNITS,
)

EARLIEST_YEAR = 1950
FIGURES = ("value", "lower", "upper")
_UNIT_CHOICES = {PROPORTION: "'percent' or 'proportion'", PER_THOUSAND: "'per 100' or 'per 1000'"}


def parse_row(cells: dict[str, str], decimal_mark: str | None) -> tuple[dict[str, Any], list[str]]:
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
        if not EARLIEST_YEAR <= row["year"] <= date.today().year:
            raise ValueError(f"{row['year']} is not possible. Give {EARLIEST_YEAR} to this year")
    except ValueError as error:
        problems.append(f"year {error}.")
    try:
        if row["indicator"] in UNITS:
            row |= parse_figures(cells, UNITS[row["indicator"]], decimal_mark)
            problems += figure_problems(row)
    except ValueError as error:
        problems.append(f"{error}.")
    return row, problems


def parse_figures(cells: dict[str, str], unit: str, decimal_mark: str | None) -> dict[str, Any]:
    """value, lower, upper and n in `unit`, with the note extended by any limit such as '<0.1'."""
    texts = {name: cells[name] for name in FIGURES}
    if len(parts := split_interval(cells["value"])) > 1:
        if not (is_missing(cells["lower"]) and is_missing(cells["upper"])):
            raise ValueError("bounds are given both beside the value and in columns. Keep one")
        texts = dict(zip(FIGURES, parts, strict=True))
    parsed = {
        name: parse_number(text, decimal_mark, is_count=unit == "people")
        for name, text in texts.items()
    }
    numbers = {name: number for name, number in parsed.items() if number}
    stated = "" if is_missing(cells["unit"]) else cells["unit"]
    if not stated and any(number.suffix == "%" for number in numbers.values()):
        stated = PERCENT

    figures = dict.fromkeys(FIGURES, math.nan)
    # A limit goes where it is a true bound. A printed bound is read later, and so overrides it.
    for name, number in numbers.items():
        side = {"<": "upper", ">": "lower"}.get(number.limit, name)
        if name in ("value", side):
            figures[side] = float(number.value * _factor(number, stated, unit))
    limits = [f"{name} given as {texts[name]}" for name, n in numbers.items() if n.limit]
    sample = parse_number(cells["n"], decimal_mark, is_count=True)
    if sample and (sample.limit or sample.suffix == "%"):
        raise ValueError(f"n is '{cells['n']}'. Give the sample size, or leave it empty")
    note = "; ".join(part for part in (cells["note"], *limits) if not is_missing(part))
    return figures | {"n": float(sample.value if sample else "nan"), "unit": unit, "note": note}


def _factor(number: Number, stated: str, unit: str) -> Decimal:
    choices = _UNIT_CHOICES.get(unit, f"'{unit}'")
    if not stated and unit in _UNIT_CHOICES:
        raise ValueError(
            f"{number.value} has no unit, so it is ambiguous. Write {choices} as the unit"
        )
    factor = unit_factor(stated or unit, unit)
    if factor is None:
        raise ValueError(f"the unit '{stated}' does not suit this indicator. Use {choices}")
    if number.suffix == "%":
        in_percent = unit_factor(PERCENT, unit)
        if in_percent is None or (unit == PER_THOUSAND and factor != in_percent):
            raise ValueError(f"{number.value}% conflicts with the unit '{stated}'. Correct one")
        return in_percent
    return factor


def release_order(release: str) -> tuple[int, ...]:
    """'2025', 'FY2016' and '2026-04' sort by the year in them, then by month and day."""
    pattern = r"\D*((?:19|20)\d\d)(?:[-/.](\d\d?))?(?:[-/.](\d\d?))?(?:[ T][\d:]+)?"
    found = re.fullmatch(pattern, release)
    return tuple(int(part) for part in found.groups() if part and int(part)) if found else ()


def _text_problems(row: dict[str, Any]) -> Iterator[str]:
    for name, known in (("indicator", UNITS), ("population", POPULATIONS)):
        if row[name] not in known:
            yield f"unknown {name} '{row[name]}'. {suggestion(row[name], known)}"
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
