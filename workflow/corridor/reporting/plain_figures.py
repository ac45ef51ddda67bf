"""Plain names and honest rounding."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from corridor.catalogue import indicators
from corridor.catalogue.payers import PAYER_BY_NAME
from corridor.catalogue.products import PRODUCT_BY_NAME
from corridor.populations.declaration import LABELS

POPULATIONS = LABELS
PRODUCTS = {name: product.title for name, product in PRODUCT_BY_NAME.items()}
PAYERS = {name: payer.label for name, payer in PAYER_BY_NAME.items()}
# From here up, a whole number is within 10% of any figure that rounds to it.
_WHOLE_FROM = 5
_MONEY_WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def title(indicator: str, population: str, age: str = "") -> str:
    ages = f" {age}" if age and population in ("adults", "women", "men") else ""
    return f"{indicators.INDICATORS[indicator].label}, {POPULATIONS[population]}{ages}"


def unit_label(indicator: str, unit: str) -> str:
    """A published model may give an indicator in a unit of its own."""
    declared = indicators.INDICATORS.get(indicator)
    return declared.axis_label if declared and declared.unit == unit else unit


def rounded(number: float) -> str:
    """Two significant figures, or a whole number from 5 to 10. It never moves a figure by 10%."""
    short = round(number) if _WHOLE_FROM <= abs(number) < 10 else f"{number + 0:.2g}"
    return f"{Decimal(short):,f}".replace("-", "\u2212")


def whole(value: Any) -> str:
    """For a table's cell. Text stays as it is."""
    return value if isinstance(value, str) else f"{value:,.0f}" if math.isfinite(value) else ""


def percent(share: float) -> str:
    return f"{rounded(100 * share)}%"


def money(amount: float, currency: str = "USD") -> str:
    short = float(f"{amount:.2g}")
    size, word = next(((s, w) for s, w in _MONEY_WORDS if abs(short) >= s), (0, ""))
    text = f"{short / size:g} {word}".replace("-", "\u2212") if size else rounded(short)
    return (
        f"{currency} {text}".strip()
        if currency
        else text.replace("illion", "").replace(" b", " bn")
    )


def chance(probability: float) -> str:
    """Never a certainty, which no model can give."""
    if 0.05 <= probability <= 0.95:
        exact, coarse = 100 * probability, 5 * round(20 * probability)
        is_close = abs(coarse - exact) <= 0.1 * min(exact, 100 - exact)
        return f"about {coarse if is_close else round(exact)}%"
    return "under 5%" if probability < 0.05 else "over 95%"


def figure(number: float | None, unit: str = "", digits: int = 3) -> str:
    """Three significant figures for a reviewer, or four for a year or an R-hat."""
    if number is None or not math.isfinite(number):
        return "undefined"
    if unit == "proportion":
        return f"{figure(100 * number, digits=digits)}%"
    if unit == "year":
        return f"{number:.1f}"
    digits += digits == 3 and 1 < number < 1.02
    short = float(f"{number:.{digits}g}")
    return (f"{short:,.0f}" if abs(short) >= 100 else f"{short:g}").replace("-", "\u2212")


def change_in_words(median: float, lower: float, upper: float, what: str = "infections") -> str:
    """For a count averted. The first figure is the central one, which in a brief is the mean."""
    if max(map(abs, (median, lower, upper))) < 1e-6:
        return f"no change in {what}"
    spans_zero = lower <= -0.5 and upper >= 0.5
    if spans_zero:
        ends = f"between {rounded(-lower)} more and {rounded(upper)} fewer"
    else:
        near, far = sorted([abs(lower), abs(upper)])
        ends = f"{rounded(near) if near >= 1 else 'under 1'} to {rounded(far)}"
    if abs(median) < 0.5:
        return f"almost no change in {what}" + f" ({ends})" * spans_zero
    size = rounded(abs(median))
    what = what.removesuffix("s") if size == "1" else what
    return f"{size} {'fewer' if median > 0 else 'more'} {what} ({ends})"


def with_range(row: Mapping[str, Any]) -> str:
    return f"{rounded(row['median'])} ({rounded(row['lower'])} to {rounded(row['upper'])})"


def quantity(value: float, unit: str) -> str:
    """One that a tipping point is given in."""
    if unit == "USD":
        return f"USD {rounded(value)}"
    if unit in ("percent", "proportion"):
        return percent(value / 100 if unit == "percent" else value)
    return f"{rounded(value)} {unit}".strip()
