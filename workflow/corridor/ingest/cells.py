"""Numbers as people type them. Anything that could mean two things is refused."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "nan",
    "null",
    "none",
    "-",
    "\u2013",
    "\u2014",
    "..",
    "...",
    "…",
}

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE | re.ASCII)


def parse_number(text: str, decimal_mark: str | None, *, is_proportion: bool = False) -> float:
    """NaN for a missing value. `decimal_mark` is the file's, or None where it does not show."""
    if text.casefold() in MISSING:
        return math.nan
    is_percent = text.endswith("%")
    if is_percent and not is_proportion:
        raise ValueError(f"'{text}' is a percentage, which this figure cannot be. Remove the %")
    digits = text.removesuffix("%").strip().replace("\u2212", "-")
    readings = {
        reading
        for mark in decimal_mark or ".,"
        if (reading := _reading(digits, mark)) is not None and math.isfinite(reading)
    }
    if not readings:
        raise ValueError(f"'{text}' is not a plain number. Write one, such as 0.049 or 1300000")
    if len(readings) > 1:
        small, large = sorted(readings)
        raise ValueError(f"'{text}' could be {small} or {large}. Write {large} or {small}0")
    return float(readings.pop() / (100 if is_percent else 1))


def find_decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """The one mark that the file's unambiguous numbers use."""
    marks = set()
    for cell in cells:
        digits = cell.removesuffix("%").strip()
        fitting = [mark for mark in ".," if _reading(digits, mark) is not None]
        if len(fitting) == 1:
            marks.add(fitting[0])
    if len(marks) == 1:
        return marks.pop()
    return "." if separator == "," and not marks else None


def _reading(digits: str, decimal_mark: str) -> Decimal | None:
    grouping = "[ '\u2019" + ("," if decimal_mark == "." else ".") + "]"
    whole, mark, fraction = digits.partition(decimal_mark)
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({grouping}\d{{3}})+", whole):
        whole = re.sub(grouping, "", whole)
    elif re.search(grouping, digits):
        return None
    plain = f"{whole}.{fraction}" if mark else whole
    return Decimal(plain) if _PLAIN.fullmatch(plain) else None
