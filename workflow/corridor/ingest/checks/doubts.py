"""Sets each row of a reading beside the words that stand around it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from corridor.catalogue.areas import area_named
from corridor.catalogue.indicators import CLINIC_COUNTS, UNITS
from corridor.catalogue.observations import MARKS
from corridor.ingest.checks.confirmations import Doubt
from corridor.ingest.files.mapping_file import Kind
from corridor.ingest.files.shipped_text import shipped_text
from corridor.ingest.layouts.own import OWN
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.selection.county_rows import ESTIMATES
from corridor.ingest.text.cells import is_missing
from corridor.ingest.text.harmless import NARROWING
from corridor.ingest.text.names import UNAIDS
from corridor.ingest.text.qualifiers import RESULT, qualifiers_in
from corridor.ingest.text.unknown_words import Figure, Table, unknown_in_cell, unknown_in_line

SOURCE = "source"
_A_MODEL = re.compile(r"\b(model(s|l?ed|l?ing)?|gbd|ihme|simulat\w+)\b", re.IGNORECASE)
_SAY_ITS_KIND = "For another model's output, write `kind: estimate` in place of the line below."


class Doubts:
    def __init__(self, reading: Reading, kind: Kind | None, *, checks_notes: bool) -> None:
        self._reading, self._kind, self._checks_notes = reading, kind, checks_notes
        self._table = Table.of((cells for _, cells in reading.rows), reading.other_series)

    def of(self, number: int, cells: dict[str, str]) -> list[Doubt]:
        reading, beside = self._reading, self._reading.beside.get(number, ())
        if cells["indicator"] not in UNITS or not (reading.around or beside or self._checks_notes):
            return []
        lines = [line for line in reading.around if not line.is_heading or line.row < number]
        nearest_last = [*(line.text for line in lines if line.is_heading), *dict(beside).values()]
        statuses = [said for text in nearest_last if (said := qualifiers_in(text).of("status"))]
        figure = Figure(
            self._table,
            cells["indicator"],
            cells["population"],
            cells["age"],
            cells["area"],
            cells["year"],
            cells["source"],
            takes_units=reading.layout == OWN,
            has_period=bool(cells.get("months") or cells.get("period")),
            is_result=statuses[-1:] == [{RESULT}],
            is_modelled=self._kind is Kind.ESTIMATE
            or cells["source"] == UNAIDS
            or bool(cells["indicator"] in ESTIMATES and area_named(cells["area"])),
        )
        found = [
            Doubt(line.row, "", line.text, tuple(unknown_in_line(line.text, figure)))
            for line in lines
        ]
        for heading, cell in beside:
            words = tuple(unknown_in_cell(heading, cell, figure))
            hint = reading.hints.get(heading, "")
            words = words or (("\u00b1",) if "\u00b1" in heading else ())
            found.append(Doubt(number, heading or "with no heading", cell, words, hint))
        if self._checks_notes:
            found += self._in_own_cells(number, cells, figure)
        return [
            doubt._replace(hint=_SAY_ITS_KIND) if _A_MODEL.search(str(doubt.words)) else doubt
            for doubt in found
            if doubt.words
        ]

    def _in_own_cells(self, number: int, cells: dict[str, str], figure: Figure) -> Iterator[Doubt]:
        """A note and a source are free text, but for the words that are known to matter."""
        for part in re.sub(MARKS, "", cells["note"]).split(";"):
            if NARROWING.search(part) and part.strip() not in shipped_text().notes:
                words = unknown_in_line(part, replace(figure, source=""))
                yield Doubt(number, "note", cells["note"], tuple(words))
        # Clinics' counts and money may be a model's inputs, and counties' totals are estimates.
        is_given = figure.is_money or figure.indicator in (*CLINIC_COUNTS, "population_size")
        is_by_county = figure.indicator in ESTIMATES and area_named(figure.area)
        is_open = is_missing(cells["n"]) and not (self._kind or is_given or is_by_county)
        model = _A_MODEL.search(figure.source)
        if model and is_open and figure.source.casefold() not in shipped_text().sources:
            yield Doubt(number, SOURCE, figure.source, (model[0],), _SAY_ITS_KIND)
