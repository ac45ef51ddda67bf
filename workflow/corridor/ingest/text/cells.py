"""Numbers, intervals and years as people type them. What could mean two things is refused."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from corridor.ingest.files.grid import Stored
from corridor.ingest.text.dates import year_of

MISSING = {
    "",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "none",
    "no data",
    "not available",
    "not reported",
    "nr",
    "*",
    "--",
    "-",
    ".",
    "..",
    "...",
    "\u2026",
}

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII)
_DASHES = re.compile("[\u2010-\u2015\u2212]")
MULTIPLES = {
    **dict.fromkeys(("k", "thousand"), 10**3),
    **dict.fromkeys(("m", "mn", "million"), 10**6),
    **dict.fromkeys(("bn", "billion"), 10**9),
}
_ERROR = re.compile(
    r"#(div/0!|n/a|name\?|null!|num!|ref!|value!|spill!|calc!|uncalculated|#+)|err:\d+"
)
# Symbols and superscripts; a bracketed letter or number; or a letter that cannot be a multiple.
_MARKS = re.compile(
    r"(?:[*\u2020\u2021\u00a7\u00b6\u00aa\u00b9\u00b2\u00b3\u2070-\u2079\u1d43-\u1d9c]+"
    r"| ?\[(?:\d\d?|[a-z])\]| ?\([a-z]\)|(?<=[%)]) ?[a-z]|(?<=\d)[acd])(?=$| [(\[])"
)
_NUMBER = re.compile(
    rf"(?P<limit>[<>\u2264\u2265])?=? ?(?P<digits>[^%]+?) ?(?P<suffix>%|{'|'.join(MULTIPLES)})?"
)
_INTERVAL = re.compile(
    r"(?P<value>[^(\[]+?) ?[(\[] ?(?:95 ?% ?(?:ci|ui|cri)[:, ]*)?"
    r"(?P<lower>.+?)(?: ?(?:(?<!e)-|;|to) ?|, )(?P<upper>.+?) ?[)\]]"
)
LONGEST = 120


@dataclass(frozen=True)
class Number:
    value: Decimal
    suffix: str = ""
    # '<' or '>' where the cell gives only a limit.
    limit: str = ""


def plain_dashes(text: str) -> str:
    return _DASHES.sub("-", text)


def without_marks(text: str) -> str:
    """Less its footnote marks, and with a raised decimal point lowered."""
    if isinstance(text, Stored) or re.search(r"(?<![\d.])10[\u00b2\u00b3\u2070-\u2079]", text):
        return text
    bare = _MARKS.sub("", re.sub(r"(?<=\d)\u00b7(?=\d)", ".", text)).strip()
    return bare or text


def is_error(text: str) -> bool:
    """What a spreadsheet shows where a formula has failed."""
    return bool(_ERROR.fullmatch(text.casefold()))


def is_missing(text: str) -> bool:
    return plain_dashes(text).casefold() in MISSING


def parse_number(text: str, decimal_mark: str | None, *, is_count: bool = False) -> Number | None:
    """None if it is missing. `decimal_mark` is the file's, or None where the file does not show."""
    if is_missing(text):
        return None
    if is_error(text):
        raise ValueError(f"a figure is {text}, a spreadsheet's error. Mend or empty that cell")
    found = _NUMBER.fullmatch(plain_dashes(text).casefold()) if len(text) <= LONGEST else None
    marks = "." if isinstance(text, Stored) else decimal_mark or ".,"
    readings = {_reading(found["digits"], mark) for mark in marks} if found else set()
    values = sorted(value for value in readings if value is not None)
    if not found or not values:
        raise ValueError(f"'{text[:LONGEST]}' is not a number. Write one, such as 0.049 or 1300000")
    if len(values) > 1 and is_count and not found["suffix"]:
        # Nobody counts people to three decimal places.
        values = values[1:]
    if len(values) > 1:
        small, large = values
        raise ValueError(f"'{text}' could be {small} or {large}. Write {large} or {small}0")
    suffix = found["suffix"] or ""
    limit = (found["limit"] or "").replace("\u2264", "<").replace("\u2265", ">")
    return Number(values[0] * MULTIPLES.get(suffix, 1), suffix, limit)


def split_interval(text: str) -> list[str]:
    """'4.9% (4.5-5.3)' as its value, lower and upper; any other cell as itself alone."""
    found = _INTERVAL.fullmatch(plain_dashes(text).casefold()) if len(text) <= LONGEST else None
    if not found:
        return [text]
    parts = [found[name] for name in ("value", "lower", "upper")]
    # One sign can stand for all three, as in '1.3 m (1.1-1.4)'. A number in full needs none.
    suffixes = [(_NUMBER.fullmatch(part) or {"suffix": ""})["suffix"] or "" for part in parts]
    shared = next((suffix for suffix in suffixes if suffix), "")
    return [
        part + shared
        if not own and (shared == "%" or not re.search(r"\d{4}|\d\D\d{3}", part))
        else part
        for part, own in zip(parts, suffixes, strict=True)
    ]


def parse_year(text: str) -> int:
    """A span counts as its middle year, and a fiscal year as the one in which it starts."""
    year = year_of(plain_dashes(without_marks(text)).casefold()) if len(text) <= LONGEST else None
    if year is None:
        raise ValueError(
            f"'{text[:LONGEST]}' is not a year. Write one, such as 2008, 2008-2009 or FY2023/24, "
            "or a real date with its year in full"
        )
    return year


def split_range(text: str) -> tuple[str, str]:
    """An interval in a column of its own, with or without brackets."""
    parts = split_interval(f"0 ({without_marks(text).strip('()[] ')})")
    if len(parts) == 1:
        raise ValueError(f"'{text[:LONGEST]}' is not an interval. Write one, such as 6.2-10.4")
    return parts[1], parts[2]


def find_decimal_mark(cells: Iterable[str], separator: str) -> str | None:
    """The one mark that the file's unambiguous numbers use."""
    marks = set()
    for cell in (cell for cell in cells if not isinstance(cell, Stored)):
        for part in split_interval(cell):
            found = _NUMBER.fullmatch(part[:LONGEST].casefold())
            fitting = [m for m in ".," if found and _reading(found["digits"], m) is not None]
            if len(fitting) == 1:
                marks.add(fitting[0])
    if len(marks) == 1:
        return marks.pop()
    # Spreadsheets separate by commas only where the decimal mark is a point.
    return "." if separator == "," and not marks else None


def _reading(digits: str, decimal_mark: str) -> Decimal | None:
    grouping = "[ '\u2019" + ("," if decimal_mark == "." else ".") + "]"
    whole, mark, fraction = digits.partition(decimal_mark)
    # UNAIDS prints a million as '1000 000'.
    if re.fullmatch(rf"[+-]?[1-9](\d{{0,2}}({grouping}\d{{3}})+|\d* \d{{3}})", whole):
        whole = re.sub(grouping, "", whole)
    elif re.search(grouping, whole):
        return None
    # AIDSinfo groups decimals too, as in '95.08 331'.
    if re.fullmatch(r"\d{1,3}( \d{3})+", fraction):
        fraction = fraction.replace(" ", "")
    plain = f"{whole}.{fraction}" if mark else whole
    return Decimal(plain) if _PLAIN.fullmatch(plain) else None
