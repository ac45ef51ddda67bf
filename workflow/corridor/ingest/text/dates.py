"""The year that a figure counts for, from a year, a span, a fiscal year or fieldwork dates."""

import calendar
import re

_MONTHS = {
    name.casefold(): number
    for number, full in enumerate(
        "January February March April May June July August September October November "  # noqa: SIM905
        "December".split(),
        1,
    )
    for name in (full, full[:3], full[:4])
}
_DAY = r"(?:\d\d?(?:st|nd|rd|th)?[ -]?)?"
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"(?P<iso>{_YEAR})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)(?:[ t]\d\d:[\d:]+)?"
    rf"|(?:(?P<one>\d\d?)[-/.])?(?P<other>\d\d?)[-/.](?P<last>{_YEAR})"
    rf"|{_DAY}(?P<name>{'|'.join(_MONTHS)}|q[1-4]|h[12])\b\.?(?: \d\d?(?:st|nd|rd|th)?\b)?"
    rf"(?:,?[ -]?(?P<year>{_YEAR}))?"
)
_LONGEST_SPAN = 10


def year_of(text: str) -> int | None:
    """`text` is in lower case, with plain dashes. None if it is not clearly one year."""
    fiscal = re.sub(r"^(fy|fiscal year|financial year) ?| ?fy$", "", text)
    if fiscal != text:
        # It counts as the year in which it starts: FY2023/24 is 2023.
        found = re.fullmatch(r"(?:20|(19))?(\d\d)(?: ?[-/] ?(?:19|20)?(\d\d))?", fiscal)
        if not found or (found[3] and (int(found[3]) - int(found[2])) % 100 != 1):
            return None
        return int((found[1] or "20") + found[2])
    return _from_dates(text) or _from_years(re.sub(r" ?(-|/|to) ?", "-", text))


def _from_years(plain: str) -> int | None:
    """A span counts as its middle year, or the earlier of two: 2008-09 is 2008."""
    if found := re.fullmatch(r"(\d)[,. ]?(\d{3})([.,]0+)?", plain, re.ASCII):
        return int(found[1] + found[2])
    if found := re.fullmatch(r"(\d{4})-(\d\d|\d{4})", plain, re.ASCII):
        first, last = int(found[1]), int(found[2])
        is_month = len(found[2]) == 2 and 1 <= last <= 12
        years = (last - first) % 100 if len(found[2]) == 2 else last - first
        if is_month and not 1 < years <= _LONGEST_SPAN:
            return first
        if not is_month and 0 <= years <= _LONGEST_SPAN:
            return first + years // 2
    return None


def _from_dates(text: str) -> int | None:
    """One date's year, or the year that holds most of the months between two."""
    middles = {(first + last) // 24 for first, last in _spans(text)}
    return middles.pop() if len(middles) == 1 else None


def months_of(text: str) -> tuple[int, int] | None:
    """The first and the last, counted from January of the year 0; None if it names no month.

    Of a date with two readings, the day comes first, as it is written in Kenya.
    """
    if (found := re.fullmatch(rf"({_YEAR})[-/](\d\d)", text)) and 1 <= int(found[2]) <= 12:
        is_years = 1 <= (int(found[2]) - int(found[1])) % 100 <= _LONGEST_SPAN
        return None if is_years else (12 * int(found[1]) + int(found[2]) - 1,) * 2
    return next(iter(_spans(text)), None)


def _spans(text: str) -> list[tuple[int, int]]:
    text = re.sub(r"^\d\d? ?(-|to) ?(?=\d\d? [a-z])", "", text)
    text = re.sub(rf"^({_YEAR})[ -]?([qh]\d|[a-z]{{3,9}})$", r"\2 \1", text)
    found = list(_DATE.finditer(text))
    between = _DATE.sub("", text).strip()
    if (len(found), between) not in ((1, ""), (2, "-"), (2, "to"), (2, "/"), (2, "and")):
        return []
    years = [match["iso"] or match["last"] or match["year"] for match in found]
    if not years[-1]:
        return []
    first, last = int(years[0] or years[-1]), int(years[-1])
    # 03/04/2025 has two possible months, which matters only if they give different years.
    starts, ends = _months(found[0], first, is_end=False), _months(found[-1], last, is_end=True)
    spans = [(12 * first + a - 1, 12 * last + b - 1) for a in starts for b in ends]
    return [(a, b) for a, b in spans if 0 <= b - a <= 12 * _LONGEST_SPAN]


def _months(found: re.Match[str], year: int, *, is_end: bool) -> list[int]:
    if name := found["name"]:
        if name in _MONTHS:
            return [_MONTHS[name]]
        length = 3 if name[0] == "q" else 6
        last = length * int(name[1])
        return [last if is_end else last - length + 1]
    if found["iso"]:
        readings = [(int(found["month"]), int(found["day"]))]
    else:
        one, other = int(found["one"] or 1), int(found["other"])
        readings = [(other, one), (one, other)] if found["one"] else [(other, one)]
    return [
        m for m, day in readings if 1 <= m <= 12 and 1 <= day <= calendar.monthrange(year, m)[1]
    ]
