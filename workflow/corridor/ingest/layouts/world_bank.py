"""World Development Indicators: adults by age, and its copy of UNAIDS's estimates."""

import re
from collections.abc import Sequence

from corridor.base.errors import InputError
from corridor.catalogue.observations import COUNTRY, PER_THOUSAND
from corridor.ingest.files.grid import Grid, Stored
from corridor.ingest.layouts.reading import Header, Reading
from corridor.ingest.text.cells import find_decimal_mark, parse_number
from corridor.ingest.text.names import PERCENT, UNAIDS, folded
from corridor.ingest.text.phrases import Meaning

_UNAIDS_SERIES = {
    "SH.DYN.AIDS.ZS": Meaning("prevalence", "adults", "15-49", PERCENT),
    "SH.HIV.INCD.ZS": Meaning("incidence", "adults", "15-49", PER_THOUSAND),
    "SH.HIV.ARTC.ZS": Meaning("art_coverage", "all_ages", "all", PERCENT),
}
# Each age range as the sum of these shares of each sex.
_AGE_SHARES = {
    "15-19": ["SP.POP.1519.{}.5Y"],
    "15-49": [f"SP.POP.{age}{age + 4}.{{}}.5Y" for age in range(15, 50, 5)],
    "15+": ["SP.POP.1564.{}.ZS", "SP.POP.65UP.{}.ZS"],
}
_TOTAL, _SEXES = "SP.POP.TOTL.{}.IN", ("FE", "MA")
_COUNTS = {
    code.format(s) for codes in [[_TOTAL], *_AGE_SHARES.values()] for code in codes for s in _SEXES
}
FIRST_YEAR = 1980

Series = dict[str, tuple[int, dict[str, str]]]


def read(grid: Grid) -> Reading | None:
    header = Header.find(grid, "country code", "indicator name", "indicator code")
    if databank := Header.find(grid, "country code", "series name", "series code"):
        # It heads a year '2018 [YR2018]'.
        cells = [re.sub(r"(?i)^series", "indicator", c).partition(" [")[0] for c in databank.cells]
        header = Header(grid, databank.number, cells)
    if header is None:
        return None
    reading = Reading(grid, "World Bank indicators")
    years = [y for y in sorted(map(folded, header.cells)) if y.isdecimal() and int(y) >= FIRST_YEAR]
    counts: Series = {}
    for number, record in header.kenyan_records(reading, "country code"):
        code = record["indicator code"].upper()
        if code in _COUNTS:
            counts[code] = (number, record)
        elif reading.wants(_UNAIDS_SERIES.get(code), record["indicator name"]):
            about = {"area": COUNTRY, "source": UNAIDS, "note": "through the World Bank"}
            for year in years:
                reading.take(number, _UNAIDS_SERIES[code], year=year, value=record[year], **about)
    updated = re.search(
        r"updated date\D+(\d{4}-\d\d)", " ".join(map(" ".join, header.above())), re.I
    )
    _take_population(reading, counts, years, updated[1] if updated else "")
    header.surround(reading, r"(country|indicator)(name|code)|\d{4}")
    reading.infer_releases(years_later=1)
    return reading


def _take_population(reading: Reading, counts: Series, years: Sequence[str], release: str) -> None:
    cells = (record[year] for _, record in counts.values() for year in years)
    mark = find_decimal_mark(cells, reading.grid.separator)

    def value(code: str, year: str) -> float:
        number, record = counts[code]
        try:
            found = parse_number(record[year], mark)
        except ValueError as error:
            raise InputError(f"{reading.grid.place(number)}: {year}: {error}.") from error
        return float(found.value if found else "nan")

    for age, shares in _AGE_SHARES.items():
        needed = [code.format(sex) for code in (_TOTAL, *shares) for sex in _SEXES]
        if lacking := [code for code in needed if code not in counts]:
            if counts:
                reading.note(f"Adults aged {age} cannot be counted without {', '.join(lacking)}.")
            continue
        for year in years:
            totals = {sex: value(_TOTAL.format(sex), year) for sex in _SEXES}
            people = sum(
                round(total * sum(value(share.format(sex), year) for share in shares) / 100, 0)
                for sex, total in totals.items()
            )
            reading.take(
                counts[needed[0]][0],
                Meaning("population_size", "adults", age, "people"),
                area=COUNTRY,
                year=year,
                value=Stored(f"{people:.0f}"),
                source="World Bank WDI",
                release=release,
                note="computed from age shares by sex",
            )
