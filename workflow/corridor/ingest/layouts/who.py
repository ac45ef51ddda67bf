"""WHO's Global Health Observatory. Its HIV series are UNAIDS's estimates, and take that name."""

import re

from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts.reading import Header, Reading
from corridor.ingest.text.names import PERCENT, UNAIDS
from corridor.ingest.text.phrases import Meaning

# By code, since its labels are unreliable.
_SERIES = {
    "MDG_0000000029": Meaning("prevalence", "adults", "15-49", PERCENT),
    "HIV_ARTCOVERAGE": Meaning("art_coverage", "all_ages", "all", PERCENT),
}
_PORTAL_SERIES = _SERIES | {
    "HIV_0000000001": Meaning("plhiv", "all_ages", "all", "people"),
    "HIV_0000000006": Meaning("aids_deaths", "all_ages", "all", "people"),
}
_COLUMNS = (
    r"(gho|year|region|country|dimension|publishstate|sex)(code|display|url|type|name)"
    r"|(start|end)year|numeric|(display)?value|low|high|stderr|stddev|comments"
)
_PORTAL_COLUMNS = (
    r"indicator(code)?|valuetype|(parent)?location(code|type)?|spatialdimvaluecode|period(type)?"
    r"|islatestyear|dim\d\w*|datasource\w*|fact\w+|value|language|datemodified"
)


def read(grid: Grid) -> Reading | None:
    header = Header.find(grid, "gho code", "country code", "year display", "numeric")
    if header is None:
        return None
    reading = Reading(grid, "WHO Global Health Observatory")
    for number, record in header.kenyan_records(reading, "country code"):
        meaning = _SERIES.get(record["gho code"].upper())
        if not reading.wants(meaning, record["gho display"]):
            continue
        if record["dimension code"].upper() not in ("", "SEX_BTSX", "BTSX"):
            reading.left["one part of a group"] += 1
            continue
        figures = {"value": record["numeric"], "lower": record["low"], "upper": record["high"]}
        # Only the display text shows that a 98 in the numeric columns stands for '>98'.
        if re.search("[<>]", record["value"]):
            figures = {"value": record["value"]}
        about = {"area": COUNTRY, "source": UNAIDS, "note": "through WHO"}
        reading.take(number, meaning, year=record["year display"], **figures, **about)
    header.surround(reading, _COLUMNS)
    reading.infer_releases(years_later=1)
    return reading


def read_portal(grid: Grid) -> Reading | None:
    header = Header.find(grid, "IndicatorCode", "SpatialDimValueCode", "Period", "Value")
    if header is None:
        return None
    reading = Reading(grid, "WHO data portal")
    about = {"area": COUNTRY, "source": UNAIDS, "note": "through WHO"}
    for number, record in header.kenyan_records(reading, "SpatialDimValueCode"):
        meaning = _PORTAL_SERIES.get(record["IndicatorCode"].upper())
        if {record[f"Dim{n}"].casefold() for n in (1, 2, 3)} - {"", "both sexes"}:
            reading.left["one part of a group"] += 1
        elif reading.wants(meaning, record["Indicator"]):
            reading.take(number, meaning, year=record["Period"], value=record["Value"], **about)
    header.surround(reading, _PORTAL_COLUMNS)
    reading.infer_releases(years_later=1)
    return reading
