"""A row's value, bounds and sample size, in our units."""

import math
import re
from decimal import Decimal
from typing import Any

from corridor.catalogue.observations import DOLLARS, PER_THOUSAND, PROPORTION
from corridor.ingest.files.grid import Stored
from corridor.ingest.files.prices import Rates, exchange_rates
from corridor.ingest.text.cells import (
    Number,
    is_missing,
    parse_number,
    parse_year,
    split_interval,
    without_marks,
)
from corridor.ingest.text.decorated import BRACKETED, Decorated, undecorated
from corridor.ingest.text.names import PERCENT, unit_factor
from corridor.ingest.text.units import Unit, is_scale, parse_unit

FIGURES = ("value", "lower", "upper")
_UNIT_CHOICES = {
    PROPORTION: "'percent' or 'proportion'",
    PER_THOUSAND: "'per 100' or 'per 1000'",
    DOLLARS: "'USD' or 'KES', with 'millions' or the like if need be",
}
# A survey's weights move its estimate from the plain count, but seldom this far.
_MOST_WEIGHTING = 1.5


def parse_figures(
    cells: dict[str, str], unit: str, decimal_mark: str | None, rates: Rates | None = None
) -> dict[str, Any]:
    """value, lower, upper and n in `unit`. `remarks` says how any of them was taken."""
    typed = {name: undecorated(cells[name], is_rate=unit == PER_THOUSAND) for name in FIGURES}
    value, texts = typed["value"], {name: typed[name].figure for name in FIGURES}
    if unit == DOLLARS and BRACKETED in value.notes:
        raise ValueError(f"'{cells['value']}' may be a negative sum. Write it without brackets")
    has_bounds = not (is_missing(cells["lower"]) and is_missing(cells["upper"]))
    if len(parts := split_interval(value.figure)) > 1:
        texts = dict(zip(FIGURES, parts, strict=True))
    if (len(parts) > 1) + has_bounds + bool(value.margin) > 1:
        raise ValueError("bounds are given both beside the value and in columns. Keep one")
    is_count = unit not in _UNIT_CHOICES or unit == DOLLARS
    parsed = {n: parse_number(text, decimal_mark, is_count=is_count) for n, text in texts.items()}
    numbers = {name: number for name, number in parsed.items() if number}
    stated = _stated_unit(cells["unit"], value.unit, unit, value.cases, numbers)
    remarks = list(value.notes)
    exchange = Decimal(1)
    if (parse_unit(stated, unit) or Unit(exchange)).is_shillings:
        exchange = _dollars_per_shilling(cells["year"], rates or exchange_rates(), remarks)

    figures = dict.fromkeys(FIGURES, math.nan)
    # A limit goes where it is a true bound. A printed bound is read later, and so overrides it.
    for name, number in numbers.items():
        side = {"<": "upper", ">": "lower"}.get(number.limit, name)
        if name in ("value", side):
            figures[side] = float(number.value * _factor(number, stated, unit) * exchange)
    if value.cases:
        figures["value"] = _from_counts(value, unit, figures["value"])
    if value.margin and "value" in numbers:
        figures |= _from_margin(value, numbers["value"], figures["value"], unit, decimal_mark)
    limits = [f"{name} given as {texts[name]}" for name, n in numbers.items() if n.limit]
    note = "; ".join(part for part in (cells["note"], *limits, *remarks) if not is_missing(part))
    sample = _sample_size(cells["n"], value.n, decimal_mark)
    return figures | {"n": sample, "unit": unit, "note": note, "remarks": remarks}


def _stated_unit(
    column: str, beside: str, ours: str, cases: str, numbers: dict[str, Number]
) -> str:
    column = "" if is_missing(column) else column
    if column and beside:
        if ours == DOLLARS and is_scale(column):
            return f"{beside} {column}"
        one, other = parse_unit(column, ours), parse_unit(beside, ours)
        if (
            not one
            or not other
            or (one.factor, one.is_shillings) != (other.factor, other.is_shillings)
        ):
            raise ValueError(f"the value is in '{beside}', but the unit is '{column}'. Correct one")
    has_percent = any(number.suffix == "%" for number in numbers.values())
    return column or beside or (PERCENT if has_percent else "")


def _factor(number: Number, stated: str, unit: str) -> Decimal:
    choices = _UNIT_CHOICES.get(unit, f"'{unit}'")
    if not stated and unit in (PROPORTION, PER_THOUSAND):
        raise ValueError(
            f"{number.value} has no unit, so it is ambiguous. Write {choices} as the unit"
        )
    found = parse_unit(stated or unit, unit)
    if found is None:
        raise ValueError(f"the unit '{stated}' does not suit this indicator. Use {choices}")
    if number.suffix == "%":
        in_percent = unit_factor(PERCENT, unit)
        if in_percent is None or (unit == PER_THOUSAND and found.factor != in_percent):
            raise ValueError(f"{number.value}% conflicts with the unit '{stated}'. Correct one")
        return in_percent
    if number.suffix and found.scale > 1:
        raise ValueError(
            f"the value has '{number.suffix}', and the unit is '{stated}'. Give the scale once"
        )
    return found.factor * found.scale


def _dollars_per_shilling(year_text: str, rates: Rates, remarks: list[str]) -> Decimal:
    year = parse_year(year_text)
    known = max((own for own in rates if own <= year), default=None)
    if known is None:
        raise ValueError(
            f"there is no exchange rate for {year}. Give the sum in USD, or add the year under "
            "`data.assumed_kes_per_usd` in the config"
        )
    rate = rates[known]
    remark = f"converted at KES {rate.kes_per_usd:g} to the dollar for {known}, {rate.source}"
    remarks.append(remark if known == year else f"{remark}, since {year} has no rate yet")
    return 1 / Decimal(repr(rate.kes_per_usd))


def _from_counts(value: Decorated, unit: str, printed: float) -> float:
    cases, total = int(value.cases), int(value.n)
    if unit not in (PROPORTION, PER_THOUSAND) or total == 0 or cases > total:
        raise ValueError(f"{cases}/{total} is not a share of a sample. Write the figure itself")
    counted = cases / total * (1000 if unit == PER_THOUSAND else 1)
    if math.isnan(printed):
        return counted
    if max(printed, counted) > _MOST_WEIGHTING * min(printed, counted) + 0.005:
        raise ValueError(f"{cases}/{total} is {counted:.1%}, not {printed:.1%}. Correct one")
    return printed


def _from_margin(
    typed: Decorated, number: Number, value: float, unit: str, decimal_mark: str | None
) -> dict[str, float]:
    size = parse_number(typed.margin.strip(), decimal_mark)
    if not size or not number.value or number.suffix not in ("", "%"):
        raise ValueError("its \u00b1 cannot be read. Give the lower and upper bounds instead")
    if size.suffix == "%" and unit != PROPORTION:
        raise ValueError("\u00b1 in % is ambiguous here. Give the lower and upper bounds instead")
    # In the value's own unit, unless it carries a % that the value does not.
    scale = Decimal("0.01") if size.suffix == "%" else Decimal(repr(value)) / number.value
    middle, half = Decimal(repr(value)), size.value * Decimal(typed.margin_factor) * scale
    most = 1 if unit == PROPORTION else math.inf
    return {"lower": max(float(middle - half), 0), "upper": min(float(middle + half), most)}


def _sample_size(cell: str, beside: str, decimal_mark: str | None) -> float:
    bare = cell if isinstance(cell, Stored) else without_marks(cell)
    if found := re.fullmatch(r"\(?n ?= ?(.+?)\)?|(.+?) ?(?:pys?|person[- ]years)", bare, re.I):
        bare = found[1] or found[2]
    sample = parse_number(bare, decimal_mark, is_count=True)
    if sample and (sample.limit or sample.suffix == "%"):
        raise ValueError(f"n is '{cell}'. Give the sample size, or leave it empty")
    if sample and beside and sample.value != int(beside):
        raise ValueError(f"n is {cell}, but the value's own sample is {beside}. Correct one")
    return float(sample.value if sample else beside or "nan")
