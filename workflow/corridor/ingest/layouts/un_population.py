"""The UN's World Population Prospects. The models take the World Bank's copy of these figures."""

from corridor.ingest.files.grid import Grid
from corridor.ingest.layouts.reading import Header, Reading

_HEADERS = (
    ("iso 3166-1 numeric code", "location"),
    ("locid", "location", "time"),
    ("variant", "region, subregion, country or area"),
)


def read(grid: Grid) -> Reading | None:
    header = next(filter(None, (Header.find(grid, *names) for names in _HEADERS)), None)
    if header is None:
        return None
    reading = Reading(grid, "UN World Population Prospects")
    title = next((cell for cells in header.above() for cell in cells if cell), "Population")
    reading.other_series[title] = None
    reading.note("The models take population from the World Bank's indicators.")
    return reading
