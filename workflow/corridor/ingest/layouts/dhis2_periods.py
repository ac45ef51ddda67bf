"""DHIS2's periods, by their codes or their names."""

import calendar
import re
from typing import NamedTuple

from corridor.ingest.text.cells import plain_dashes
from corridor.ingest.text.dates import months_of
from corridor.ingest.text.periods import WHOLE_YEAR

_MONTHS = {name.casefold(): number for number, name in enumerate(calendar.month_abbr) if name}
_LENGTHS = {"q": 3, "s": 6}


class Period(NamedTuple):
    """Its months are counted from January of its year, so a financial year's last is over 12."""

    year: int
    first: int
    last: int

    @property
    def length(self) -> int:
        return self.last - self.first + 1

    @property
    def months(self) -> str:
        return WHOLE_YEAR if self.length == 12 else f"{self.first}-{self.last}"

    def end(self) -> tuple[int, int]:
        return self.year + (self.last - 1) // 12, (self.last - 1) % 12 + 1

    def month_after(self) -> str:
        return f"{self.year + self.last // 12}-{self.last % 12 + 1:02}"


def period_of(text: str) -> Period | None:
    """None unless it is whole months within a year, or twelve in a row."""
    period = _period(plain_dashes(text).casefold())
    is_sound = period and 1 <= period.first <= 12 and (period.last <= 12 or period.length == 12)
    return period if is_sound else None


def _period(words: str) -> Period | None:
    if found := re.fullmatch(r"([a-z]{3})[a-z]*\.?[ /-]*(?:20)?(\d\d)", words):
        month = _MONTHS.get(found[1], 0)
        return Period(2000 + int(found[2]), month, month)
    if found := re.fullmatch(r"(?:fy ?)?(20\d\d)[/-](?:20)?(\d\d)", words):
        is_financial = int(found[2]) > 12 and int(found[2]) == int(found[1]) % 100 + 1
        if is_financial:
            return Period(int(found[1]), 7, 18)
    if found := re.fullmatch(r"(20\d\d)[/-]?(\d\d)(?:-\d\d(?:[ t][\d:]+)?|\.0)?", words):
        return Period(int(found[1]), int(found[2]), int(found[2]))
    if found := re.fullmatch(r"(20\d\d)(?:\.0)?", words):
        return Period(int(found[1]), 1, 12)
    if found := re.fullmatch(r"(20\d\d) ?([qs])(\d)|(20\d\d)(0\d)b", words):
        length, number = _LENGTHS.get(found[2], 2), int(found[3] or found[5])
        return Period(int(found[1] or found[4]), length * (number - 1) + 1, length * number)
    if found := re.fullmatch(r"(20\d\d)(april|july|oct|nov)", words):
        first = _MONTHS[found[2][:3]]
        return Period(int(found[1]), first, first + 11)
    if (span := months_of(words)) and span[0] != span[1]:
        year = span[0] // 12
        return Period(year, span[0] - 12 * year + 1, span[1] - 12 * year + 1)
    return None
