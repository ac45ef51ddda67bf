"""UNAIDS's Global AIDS Monitoring bulk file, and its estimates in the same layout."""

import re
from dataclasses import replace

from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts.reading import Header, Reading
from corridor.ingest.text.names import UNAIDS, folded
from corridor.ingest.text.phrases import Meaning, meaning_of
from corridor.populations.declaration import DECLARED

GAM = "UNAIDS Global AIDS Monitoring"
_ESTIMATE = re.compile(r"(.+?) (?:(lower|upper) )?estimate", re.IGNORECASE)
_COLUMNS = (
    r"indicator(gid)?|unit|subgroup(valgid)?|area(id|level)?|timeperiod|source|formatted|footnote"
    r"|data(value|denominator)"
)
_WHOLE_GROUP = ("total", "all", "all ages", "")


def is_reported_by_countries(meaning: Meaning) -> bool:
    """As against estimated by UNAIDS."""
    return meaning.population in DECLARED or meaning.indicator == "circumcisions"


def read(grid: Grid) -> Reading | None:
    header = Header.find(grid, "indicator", "subgroup", "area", "time period", "data value")
    if header is None:
        return None
    reading = Reading(grid, "Global AIDS Monitoring file")
    found: dict[tuple, list] = {}
    estimates: dict[tuple, tuple[int, dict[str, str]]] = {}
    for number, record in header.kenyan_records(reading, "area"):
        if estimate := _ESTIMATE.fullmatch(record["subgroup"]):
            heading = f"{record['indicator']} - {estimate[1]} ({record['unit']})"
            series = meaning_of(heading.replace("(Rate)", ""))
            if reading.wants(series, heading):
                parts = estimates.setdefault((series, record["time period"]), (number, {}))[1]
                parts[(estimate[2] or "value").casefold()] = record["data value"]
            continue
        meaning, subgroup = meaning_of(record["indicator"]), folded(record["subgroup"])
        # Its national shares repeat surveys and estimates that come by other routes.
        if meaning and not is_reported_by_countries(meaning):
            meaning = None
        if not reading.wants(meaning, record["indicator"]) or meaning is None:
            continue
        group = DECLARED.get(meaning.population)
        is_women = bool(group and group.sexes == {"women"}) and subgroup in (
            "females",
            "female",
            "women",
        )
        if is_women or subgroup in _WHOLE_GROUP:
            key = (replace(meaning, unit=record["unit"]), record["time period"])
            found.setdefault(key, []).append((is_women, number, record))
        else:
            reading.left["one part of a group"] += 1

    named = re.search(r"(?<!\d)20\d\d(?!\d)", grid.path.stem)
    if named:
        reading.note(f"Release {named[0]} is taken from the file's name.")
    for (meaning, year), (number, figures) in estimates.items():
        about = {"area": COUNTRY, "source": UNAIDS, "release": named[0] if named else ""}
        reading.take(number, meaning, year=year, **figures, **about)
    for (meaning, year), rows in found.items():
        for is_women, number, record in rows:
            if not is_women and any(row[0] for row in rows):
                reading.left["the same sample is given for women alone"] += 1
                continue
            sample = record["data denominator"]
            reading.take(
                number,
                meaning,
                area=COUNTRY,
                year=year,
                value=record["data value"],
                n="" if re.fullmatch(r"0([.,]0*)?", sample) else sample,
                source=GAM,
                release=named[0] if named else "",
                note=record["footnote"],
            )
    header.surround(reading, _COLUMNS)
    reading.infer_releases(years_later=1)
    return reading
