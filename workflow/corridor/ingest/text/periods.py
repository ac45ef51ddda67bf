"""The months, or the years, that a figure is for."""

import re

from corridor.ingest.text.cells import plain_dashes, without_marks
from corridor.ingest.text.dates import months_of
from corridor.ingest.text.qualifiers import UNCLEAR

# The number on treatment moves by a percent or two a month. Late reports take off far more.
LEAST_OF_LAST_PERIOD = 0.85
WHOLE_YEAR = "1-12"


def months_in(period: str) -> str:
    """As 'first-last'; '' for a year, and UNCLEAR for a span that lies in no one year."""
    text = plain_dashes(without_marks(period)).casefold()
    if span := months_of(text):
        first, last = span
        if last - first == 11:
            return ""
        return f"{first % 12 + 1}-{last % 12 + 1}" if first // 12 == last // 12 else UNCLEAR
    return UNCLEAR if len(years_spanned(period)) > 2 else ""


def years_spanned(period: str) -> range:
    """Of a period such as 2009-2021 or 2008/09; empty for any other."""
    text = plain_dashes(without_marks(period)).casefold()
    if not (found := re.fullmatch(r"(\d{4}) ?(?:-|/|to) ?(\d\d|\d{4})", text)):
        return range(0)
    first, last = map(int, found.groups())
    return range(first, first + (last - first) % 100 + 1)
