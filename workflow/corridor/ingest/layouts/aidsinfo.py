"""An AIDSinfo export: years across, and the indicator only in the file's name."""

import calendar
import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from corridor.base.errors import InputError
from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import COUNTRY, PROPORTION
from corridor.ingest.files.grid import Grid, LayoutError, tidy
from corridor.ingest.layouts.gam import GAM, is_reported_by_countries
from corridor.ingest.layouts.reading import ABROAD, Header, Reading
from corridor.ingest.text.names import PERCENT, UNAIDS, area_name, folded, is_kenya, kenyan_areas
from corridor.ingest.text.phrases import Meaning, meaning_of
from corridor.ingest.text.qualifiers import qualifiers_in

_YEAR_COLUMN = re.compile(r"((?:19|20)\d\d)(?: (lower|upper))?")
_AREA_HEADINGS = ("country", "states", "state", "region", "regions", "area")
_TOPICS = (
    r"^(people.living.with.hiv|new.hiv.infections|aids.related.deaths|treatment.cascade"
    r"|epidemic.transition.metrics|sex.workers(?=_sex.workers)|combination.prevention"
    r"|elimination.of.(mother.to.child|vertical).transmission)_"
)
_OTHER_TOPICS = (
    r"^(sex.workers|men.who.have|people.who.inject|transgender|prisoners|stigma|young.people|tb"
    r"|hepatitis|hiv.expenditure|gender|condoms|laws|sexually.transmitted)[^_]*_|_population"
)
_MONTHS = "|".join(filter(None, calendar.month_abbr))
_RENAME = "Give it back AIDSinfo's own name, or one like 'HIV prevalence - Adults (15-49).csv'."


def read(grid: Grid) -> Reading | None:
    for number, cells in grid.head:
        names = [folded(cell) for cell in cells]
        years: dict[str, dict[str, int]] = defaultdict(dict)
        for index, name in enumerate(names):
            if found := _YEAR_COLUMN.fullmatch(name):
                years[found[1]][found[2] or "value"] = index
        area = next((index for index, name in enumerate(names) if name in _AREA_HEADINGS), None)
        is_data = any(map(is_kenya, cells)) or any(re.fullmatch(r"\d+\.\d*[1-9]", c) for c in cells)
        if years and area is not None and not is_data and _is_its_own(grid, names):
            return _read_rows(grid, number, area, years)
    return None


def _is_its_own(grid: Grid, names: list[str]) -> bool:
    """By its headings for bounds or footnotes; or, where it has none, by its name."""
    if any(re.fullmatch(r"\d{4} (lower|upper|footnote)", name) for name in names):
        return "indicator" not in " ".join(names)
    stem = _bare_name(grid)
    is_named = meaning_of(stem) or re.search(f"{_TOPICS}|{_OTHER_TOPICS}", stem, flags=re.I)
    return bool(is_named) and "indicator" not in " ".join(names)


def read_by_indicator(grid: Grid) -> Reading | None:
    """With years in one header row, indicators in the next, and the group in the file's name."""
    for (_, top), (header, below) in pairwise(grid.head):
        years = [_YEAR_COLUMN.fullmatch(folded(cell)) for cell in top]
        area = next((at for at, cell in enumerate(below) if folded(cell) in _AREA_HEADINGS), None)
        is_headings = all(re.search("[a-z]{4}", c) for c, y in zip(below, years, strict=False) if y)
        if area is not None and any(y and y[2] for y in years) and is_headings:
            return _read_indicators(grid, header, area, years, below)
    return None


def _read_indicators(
    grid: Grid, header: int, area: int, years: list[re.Match[str] | None], below: list[str]
) -> Reading:
    reading, group = Reading(grid, "AIDSinfo export"), qualifiers_in(grid.path.stem)
    who = sorted(group.of("population") - {"adults"} or group.of("population"))
    if len(who) != 1 or len(group.of("age")) > 1:
        raise LayoutError(
            f"{grid.place()}: its name does not say whom it is for. Add 'male adults', 'female "
            "adults', 'adults', 'children' or 'all ages'."
        )
    words = " ".join([*sorted(group.of("population")), *group.of("age")]).replace("_", " ")
    columns: dict[tuple[str, Meaning], dict[str, int]] = defaultdict(dict)
    for at, (year, heading) in enumerate(zip(years, below, strict=False)):
        heading = re.sub("_(lower|upper)$", "", heading)
        meaning = meaning_of(f"{heading} {words}".replace("Coverage", "Percent"))
        if year and reading.wants(meaning, heading) and meaning:
            columns[year[1], meaning][year[2] or "value"] = at
    for number, cells in grid.rows_below(header, len(years)):
        if not is_kenya(cells[area]):
            reading.left[ABROAD] += 1
            continue
        for (when, meaning), parts in columns.items():
            figures = {part: tidy(cells[at]) for part, at in parts.items()}
            reading.take(number, meaning, area=COUNTRY, year=when, source=UNAIDS, **figures)
    reading.take_lines(header)
    top = max(number for number, _ in grid.head if number < header)
    reading.around = [line for line in reading.around if line.row != top]
    reading.infer_releases(years_later=1)
    return reading


def _read_rows(grid: Grid, header: int, area: int, years: dict[str, dict[str, int]]) -> Reading:
    reading = Reading(grid, "AIDSinfo export")
    meaning = _meaning_from_name(grid)
    if meaning is None:
        reading.other_series[grid.path.stem] = None
        return reading
    if UNITS[meaning.indicator] == PROPORTION and not meaning.unit:
        meaning = replace(meaning, unit=PERCENT)
        reading.note("AIDSinfo gives shares in percent, so these are read as percentages.")
    reading.note(
        f"Its name shows it to hold {meaning.indicator} for {meaning.population} {meaning.age}."
    )
    width = max(index for at in years.values() for index in at.values()) + 1
    rows = [(n, cells) for n, cells in grid.rows_below(header, width)]
    areas = [tidy(cells[area]) for _, cells in rows]
    is_by_province = "national" in map(folded, areas)
    if is_by_province:
        _check_is_kenya(grid, areas)
        reading.note("Its row 'National' is read as Kenya, from the areas beside it or its name.")
    source = GAM if is_reported_by_countries(meaning) else UNAIDS
    for (number, cells), name in zip(rows, areas, strict=True):
        if not (is_by_province or is_kenya(name)):
            reading.left[ABROAD] += 1
            continue
        for year, at in sorted(years.items()):
            figures = {kind: tidy(cells[index]) for kind, index in at.items()}
            reading.take(number, meaning, area=area_name(name), year=year, source=source, **figures)
    # Downloads lose the # or % from "receiving ART (#)", which leaves the size to tell them apart.
    national = [row["value"] for _, row in reading.rows if row["area"] == COUNTRY]
    if (
        meaning.indicator == "on_art"
        and not meaning.unit
        and national
        and all(len(v) <= 4 for v in national)
    ):
        raise InputError(
            f"{grid.place()}: its name does not say if these are people or percentages. "
            "Add 'number' or 'percent' to the indicator in the file's name."
        )
    columns = "|".join((r"\d{4}(lower|upper|footnote)?", *_AREA_HEADINGS))
    Header(grid, header, dict(grid.head)[header]).surround(reading, columns)
    reading.infer_releases(years_later=1)
    return reading


def _bare_name(grid: Grid) -> str:
    """Without what a browser or a user adds: '(1)', 'copy', a release, or a year or a date."""
    day = rf"(?:\d\d?[ -])?(?:(?:{_MONTHS})[a-z]*[ -])?20\d\d(?:[-.]?\d\d){{0,2}}"
    added = rf"\(\d\d?\)|release\D?[\d-]+|kenya|copy|(?<![a-z\d])(?:{day}|v\d+)(?![a-z\d])"
    return re.sub(added, " ", grid.path.stem, flags=re.I).strip(" _-")


def _meaning_from_name(grid: Grid) -> Meaning | None:
    """The name runs topic_indicator_population."""
    stem = _bare_name(grid)
    # The topic can mislead: 'New HIV infections' also heads the export of incidence.
    words = re.sub(_TOPICS, "", stem, count=1, flags=re.I)
    if meaning := meaning_of(stem) or meaning_of(words):
        return meaning
    if re.search(f"{_TOPICS}|{_OTHER_TOPICS}", stem, flags=re.I):
        return None
    raise LayoutError(
        f"{grid.place()}: an AIDSinfo export names its indicator only in the file's name, and "
        f"this name is not one of AIDSinfo's. {_RENAME} Otherwise remove it."
    )


def _check_is_kenya(grid: Grid, areas: list[str]) -> None:
    known = {folded(area) for area in areas} & {"coast", *kenyan_areas()}
    if len(known) < 3 and "kenya" not in grid.path.stem.casefold():
        raise InputError(
            f"{grid.place()}: nothing in it shows which country 'National' is. "
            "If it is Kenya, add 'Kenya' to the file's name; otherwise remove the file."
        )
