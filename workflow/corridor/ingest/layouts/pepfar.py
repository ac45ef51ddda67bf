"""PEPFAR's targets and results by country. They count the sites that it supports."""

from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts.reading import Header, Reading
from corridor.ingest.text.names import folded
from corridor.ingest.text.phrases import Meaning

SOURCE = "PEPFAR results (US fiscal year)"
_SERIES = {
    "patients currently receiving art": Meaning("pepfar_on_art", "all_ages", "all", "people"),
    "patients newly receiving art": Meaning("art_starts", "all_ages", "all", "people"),
    "hiv testing and counseling services": Meaning("tests", "all_ages", "all", "tests"),
    "hiv tested positive": Meaning("positives_found", "all_ages", "all", "people"),
    "vmmc": Meaning("circumcisions", "men", "all", "people"),
}


def read(grid: Grid) -> Reading | None:
    names = ("year", "country region", "indicator short name", "measure name", "measure value")
    header = Header.find(grid, *names, "dsd ta")
    if header is None:
        return None
    reading = Reading(grid, "PEPFAR targets and results")
    for number, record in header.kenyan_records(reading, "country region"):
        name = record["indicator short name"]
        if not (meaning := _SERIES.get(folded(name))):
            reading.other_series[name] = None
        elif folded(record["measure name"]) not in ("result", "results"):
            reading.left["a target, and not a result"] += 1
        elif folded(record["dsd ta"]) != "dsd + ta":
            reading.left["direct service or technical assistance alone"] += 1
        else:
            reading.words[name] = meaning.indicator
            about = {"area": COUNTRY, "source": SOURCE, "note": "PEPFAR-supported"}
            reading.take(
                number, meaning, year=record["year"], value=record["measure value"], **about
            )
    header.surround(reading, "|".join((*names, "dsd ta", "bundle")).replace(" ", ""))
    reading.infer_releases(years_later=1)
    return reading
