"""The DHS Program's figures, from its API or from STATcompiler."""

import re
from dataclasses import replace

from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid, tidy
from corridor.ingest.layouts.reading import ABROAD, Header, Line, Reading
from corridor.ingest.text.names import PERCENT, area_name, folded, is_kenya
from corridor.ingest.text.phrases import Meaning, meaning_of

_AGES = "15-49"
# DHS holds final figures, so its release must follow the preliminary reports of the next year.
_YEARS_TO_FINAL = 2
_API_COLUMNS = (
    r"iso3|location|dataid|value|precision|dhscountrycode|countryname|is(total|preferred)|sdrid"
    r"|(survey|indicator|characteristic|byvariable|denominator)\w*|regionid|ci(low|high)|levelrank"
)
_A_SURVEY = re.compile(r"\d{4}(-\d\d)? (DHS|AIS|MIS)")


def read_api(grid: Grid) -> Reading | None:
    header = Header.find(grid, "country name", "indicator", "value", "survey id", "survey year")
    if header is None:
        return None
    reading = Reading(grid, "DHS Program API")
    for number, record in header.kenyan_records(reading, "country name"):
        meaning, category = _meaning(record["indicator"]), folded(record["characteristic category"])
        if not reading.wants(meaning, record["indicator"]):
            continue
        if folded(record["is preferred"]) in ("0", "false"):
            reading.left["not DHS's preferred figure"] += 1
        elif category not in ("region", "total", "total 15 49", ""):
            reading.left["one part of a group"] += 1
        else:
            place = record["characteristic label"] if category == "region" else ""
            reading.take(
                number,
                meaning,
                area=area_name((place or record["location"] or COUNTRY).lstrip(".")),
                year=record["survey year"],
                value=record["value"],
                lower=record["ci low"],
                upper=record["ci high"],
                n=record["denominator unweighted"],
                source=_survey(
                    record["survey year label"] or record["survey year"], record["survey type"]
                ),
            )
    header.surround(reading, _API_COLUMNS)
    reading.infer_releases(_YEARS_TO_FINAL)
    return reading


def read_statcompiler(grid: Grid) -> Reading | None:
    header = Header.find(grid, "country", "survey")
    if header is None or not header.above():
        return None
    names = [folded(cell) for cell in header.cells]
    country, survey = names.index("country"), names.index("survey")
    surveys = (cell for _, cells in grid.head for cell in cells[survey : survey + 1])
    if not (any(map(_A_SURVEY.fullmatch, surveys)) and any(n.startswith("total") for n in names)):
        return None
    reading = Reading(grid, "DHS STATcompiler export")
    titles = max(header.above(), key=lambda cells: sum(map(bool, cells)))
    lines = grid.titles_by_row(header.number).items()
    reading.around += [
        Line(n, line) for n, line in lines if line != ", ".join(filter(None, titles))
    ]
    wanted: dict[Meaning | None, int] = {}
    title = ""
    for index, name in enumerate(names):
        title = (titles[index] if index < len(titles) else "") or title
        is_whole = name in ("total", "total 15 49") and reading.wants(_meaning(title), title)
        # Men's plain total runs past 49.
        if is_whole and (name != "total" or _meaning(title) not in wanted):
            wanted[_meaning(title)] = index
    for number, cells in grid.rows_below(header.number, 0):
        cells = [*map(tidy, cells), *[""] * len(names)]
        if not is_kenya(cells[country]):
            reading.left[ABROAD] += 1
            continue
        years, _, kind = cells[survey].partition(" ")
        for meaning, index in wanted.items():
            about = {"area": COUNTRY, "year": years, "source": _survey(years, kind)}
            reading.take(number, meaning, value=cells[index], **about)
    reading.infer_releases(_YEARS_TO_FINAL)
    return reading


def _meaning(title: str) -> Meaning | None:
    meaning = meaning_of(title)
    if meaning is None or meaning.indicator not in ("prevalence", "circumcised"):
        return None
    population = "adults" if meaning.population == "all_ages" else meaning.population
    age = meaning.age if re.search(r"\d", title) else _AGES
    return replace(meaning, population=population, age=age, unit=PERCENT)


def _survey(years: str, kind: str) -> str:
    return f"K{kind.upper() or 'DHS'} {years}"
