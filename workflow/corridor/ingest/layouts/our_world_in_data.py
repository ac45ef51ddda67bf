"""A chart's data from Our World in Data. Its copies of UNAIDS's estimates take that name."""

import re

from corridor.catalogue.observations import COUNTRY
from corridor.ingest.files.grid import Grid, LayoutError
from corridor.ingest.layouts.reading import Header, Reading
from corridor.ingest.text.names import UNAIDS, folded, is_kenya
from corridor.ingest.text.phrases import Meaning, meaning_of
from corridor.ingest.text.unknown_words import is_number


def read(grid: Grid) -> Reading | None:
    header = Header.find(grid, "entity", "code", "year")
    if header is None:
        return None
    reading = Reading(grid, "Our World in Data")
    headings = [cell for cell in header.cells if folded(cell) not in ("", "entity", "code", "year")]
    name = re.sub(r"\(\d\d?\)$|release\D?[\d-]+|[-_]", " ", grid.path.stem, flags=re.IGNORECASE)
    wanted: dict[str, Meaning | None] = {}
    for heading in headings:
        # A heading may be only a unit, which leaves the indicator to the file's name.
        is_unit = heading.startswith("(")
        meaning = meaning_of(f"{name} {heading}" if is_unit else heading)
        if is_unit and not meaning:
            raise LayoutError(
                f"{grid.place()}: only its name can say what '{heading}' is of, and it does not. "
                "Give it back the name that it came with, or remove it."
            )
        # Its other HIV series are mostly from IHME's model, and the file does not say which.
        is_unaids = meaning and meaning.indicator == "art_coverage"
        wanted |= (
            {heading: meaning} if reading.wants(meaning if is_unaids else None, heading) else {}
        )
    about = {"area": COUNTRY, "source": UNAIDS, "note": "through Our World in Data"}
    for number, record in header.kenyan_records(reading, "entity"):
        for heading, meaning in wanted.items():
            reading.take(number, meaning, year=record["year"], value=record[heading], **about)
    reading.take_lines(header.number)
    for number, record in header.records():
        if is_kenya(record["entity"]):
            # Its other columns are other series, of numbers.
            reading.beside[number] = [(h, record[h]) for h in headings if not is_number(record[h])]
    reading.infer_releases(years_later=1)
    return reading
