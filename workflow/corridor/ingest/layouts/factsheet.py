"""An AIDSinfo country factsheet: one year, in sections, with each figure labelled in words."""

import re
from dataclasses import replace

from corridor.base.errors import InputError
from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import COUNTRY, PROPORTION
from corridor.ingest.files.grid import Grid, tidy
from corridor.ingest.layouts.gam import GAM
from corridor.ingest.layouts.reading import ABROAD, Line, Reading
from corridor.ingest.text.names import PERCENT, UNAIDS, folded, is_kenya
from corridor.ingest.text.phrases import Meaning, meaning_of

FACTSHEET = "AIDSinfo country factsheet"
_ESTIMATES = re.compile(
    r"hiv and aids estimates|hiv testing and treatment cascade|antiretroviral therapy art"
    r"|elimination of \w+ (to child )?transmission"
)
_OTHER_SECTIONS = re.compile(
    r"epidemic transition metrics|sex workers|men who have sex with men|people who inject drugs"
    r"|transgender people|prisoners|combination prevention|stigma and discrimination|gender"
    r"|young people|hiv expenditure"
)
_REPORTED = {
    "total country reported hiv expenditure usd": Meaning("spending", "all_ages", "all", "USD"),
    "hiv expenditure from international sources usd": Meaning(
        "donor_spending", "all_ages", "all", "USD"
    ),
    "male circumcisions performed #": Meaning("circumcisions", "men", "all", "people"),
}
_UNDATED = "a survey's figure, which a factsheet repeats under its own year"


def read(grid: Grid) -> Reading | None:
    lines = [(number, " | ".join(filter(None, cells))) for number, cells in grid.head[:6]]
    if not any(re.fullmatch("country factsheets?", folded(text)) for _, text in lines):
        return None
    if grid.separator and not any(sum(map(bool, cells)) >= 4 for _, cells in grid.head):
        return None
    titles = ((n, re.fullmatch(r"([^|]+?) ?\| ?(20\d\d)", text)) for n, text in lines)
    start, title = next(((n, found) for n, found in titles if found), (0, None))
    if title is None:
        raise InputError(f"{grid.place()}: it lacks the line 'KENYA | year'. Download it again.")
    reading = Reading(grid, FACTSHEET)
    above = grid.titles_by_row(start).items()
    reading.around += [Line(n, text) for n, text in above if n and "factsheet" not in folded(text)]
    section = unit = ""
    for number, raw in grid.rows_below(start, 1):
        label, *cells = (tidy(cell) for cell in [*raw, "", "", "", ""])
        if not is_kenya(title[1]):
            reading.left[ABROAD] += 1
        elif _ESTIMATES.fullmatch(folded(label)) or _OTHER_SECTIONS.fullmatch(folded(label)):
            section, unit = folded(label), ""
        elif any(cells) or re.search(r"[(\[].*[\d%#]", label):
            # 'Adults receiving ART' is a share or a count, as the last line with a unit was.
            stated = re.search(r"\((%|#)\)", label)
            unit = stated[1] if stated else unit
            _take(reading, number, section, label, unit, cells, title[2])
    reading.infer_releases(years_later=1)
    return reading


def _take(
    reading: Reading, number: int, section: str, label: str, unit: str, cells: list[str], year: str
) -> None:
    # A source or a footnote may stand where the bounds would.
    numbers = [cells[0], *("" if re.search("[A-Za-z]{4}", cell) else cell for cell in cells[1:])]
    figures = dict(zip(("value", "lower", "upper"), numbers, strict=False)) | {"area": COUNTRY}
    if reported := _REPORTED.get(folded(label)):
        release = re.search(r"GAM.?(20\d\d)", " ".join(cells[1:]))
        if release and int(release[1]) != int(year) + 1:
            reading.left[_UNDATED] += 1
        else:
            reading.take(number, reported, year=year, source=GAM, **figures)
        return
    is_art = "receiving art" in label.casefold() and "(" not in label
    meaning = meaning_of(f"{label} ({unit})" if is_art and unit else label)
    if not _ESTIMATES.fullmatch(section):
        reading.left[_UNDATED] += 1
    elif meaning is None:
        reading.other_series[label] = None
    else:
        if UNITS[meaning.indicator] == PROPORTION:
            meaning = replace(meaning, unit=PERCENT)
        reading.take(number, meaning, year=year, source=UNAIDS, **figures)
