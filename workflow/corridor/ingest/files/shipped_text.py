"""The sources, areas and notes of the tables that come with the package. They have been vetted."""

import csv
from functools import cache
from typing import NamedTuple

from corridor.base.template import template_folder
from corridor.ingest.files.folder import SIDE_TABLES, shipped_tables
from corridor.ingest.text.names import part_of_kenya_in
from corridor.populations.declaration import national_only


class ShippedText(NamedTuple):
    # In lower case.
    sources: frozenset[str]
    areas: frozenset[str]
    # Each part of a note, between its semicolons.
    notes: frozenset[str]


@cache
def shipped_text(*, of_protected: bool = False) -> ShippedText:
    rows = [row for row in _rows() if not of_protected or row[0] in national_only()]
    sources, areas = ({row[at].casefold() for row in rows} for at in (1, 2))
    notes = {part.strip() for row in rows for part in row[3].split(";")}
    # In a checkout, these tables are the user's to edit.
    return ShippedText(
        *(
            frozenset(text for text in texts if not (of_protected and part_of_kenya_in(text)))
            for texts in (sources, areas, notes)
        )
    )


@cache
def _rows() -> set[tuple[str, ...]]:
    rows = set()
    for name in (name for name in shipped_tables() if name not in SIDE_TABLES):
        with (template_folder() / "data" / name).open(encoding="utf-8", errors="replace") as file:
            for row in csv.DictReader(file):
                rows.add(tuple(row.get(n) or "" for n in ("population", "source", "area", "note")))
    return rows
