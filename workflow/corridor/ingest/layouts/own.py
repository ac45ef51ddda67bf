"""Our own table, as people type it."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from corridor.base.files import as_typed
from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import COLUMNS, NOT_FITTED
from corridor.catalogue.observations import UNSTATED_AREA as UNSTATED_AREA
from corridor.ingest.files.grid import LONGEST_LINE, Grid, tidy
from corridor.ingest.layouts.own_header import (
    PARTS,
    Column,
    TypedHeader,
    find_header,
    hints_for,
    unit_in,
)
from corridor.ingest.layouts.own_labels import Labels, carried_down, completed, indicator_of
from corridor.ingest.layouts.own_qualified import for_no_model, from_titles, qualified
from corridor.ingest.layouts.reading import ABROAD, Reading
from corridor.ingest.layouts.reading import Line as Words
from corridor.ingest.text.cells import is_error, is_missing, split_range
from corridor.ingest.text.names import (
    INDICATOR_NAMES,
    folded,
    is_kenya,
    part_of_kenya_in,
    population_and_age,
)
from corridor.ingest.text.prose import is_label, prose_in
from corridor.ingest.text.qualifiers import Qualifiers, qualifiers_in
from corridor.ingest.text.rows import indicator_hint
from corridor.ingest.text.surroundings import Surroundings
from corridor.ingest.text.units import is_scale
from corridor.ingest.text.unknown_words import is_number
from corridor.populations.declaration import NATIONAL_POPULATIONS, POPULATIONS

OWN = "corridor's own table"
_LOCAL = re.compile("county|province|district|ward|facility|town|city")
Line = tuple[int, list[str]]


def read(grid: Grid) -> Reading | None:
    header = find_header(grid)
    if header is None:
        return None
    reading = Reading(grid, OWN)
    typed = list(_rows(header, reading))
    has_one_group = len({row["population"] for _, row, _ in typed}) == 1
    rows = []
    for number, row, around in typed:
        reading.words |= around.meanings()
        if name := for_no_model(row):
            if name not in reading.other_series:
                is_what = name == indicator_of(row["indicator"])
                hint = indicator_hint(name) if is_what else ""
                reading.warnings.append(
                    f"no model takes '{name}', so its rows are left. {hint}".strip()
                )
            reading.other_series[name] = None
            reading.left["a group or an indicator that no model has"] += 1
            continue
        with _placing_faults(reading, number):
            rows.append((number, qualified(row, around, has_one_group=has_one_group), around))
    holds: dict[str, set[str]] = defaultdict(set)
    for _, row, _ in rows:
        holds["area"] |= set() if is_missing(row["area"]) else {row["area"]}
        if population_and_age(row["population"])[0] in NATIONAL_POPULATIONS:
            ages = set() if is_missing(row["age"]) else {row["age"]}
            holds[f"age of {indicator_of(row['indicator'])}"] |= ages
    for number, row, around in rows:
        with _placing_faults(reading, number):
            whole = completed(row, holds, reading)
            if is_missing(row["area"]) and whole["population"] in NATIONAL_POPULATIONS:
                _check_is_national(header, row, around)
            reading.words |= {row[n]: whole[n] for n in ("indicator", "population") if row[n]}
            kept = (*COLUMNS, "months", "set_aside")
            reading.take(number, None, **{name: whole.get(name, "") for name in kept})
    # UNAIDS publishes in the year after its last; for any other source the order alone matters.
    reading.infer_releases(years_later=1)
    return reading


@contextmanager
def _placing_faults(reading: Reading, number: int) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        reading.faults.append(f"{reading.grid.place(number)}: {error}.")


def _rows(header: TypedHeader, reading: Reading) -> Iterator[tuple[int, Labels, Surroundings]]:
    """One for each figure, with the labels that it takes from above and from its heading."""
    columns, above, grid = header.columns, dict[str, str](), reading.grid
    if ignored := [column.heading for column in columns if column.heading and not column.name]:
        reading.note(f"These columns hold no figure that is read: {', '.join(ignored)}.")
    reading.words |= {c.heading: c.meaning() for c in columns if c.heading}
    reading.hints = hints_for(columns)
    below = list(_lines(header, reading))
    prose = _prose(below, columns)
    lines = [(number, cells, prose.get(number, "")) for number, cells in below]
    last = max((number for number, _, text in lines if not text), default=0)
    brackets = [unit_in(c.heading)[1] for c in columns if c.name and c.name not in PARTS]
    reading.around += [Words(*title) for title in grid.titles_by_row(header.first_row).items()]
    reading.around += [
        Words(header.first_row, unit) for unit in (*brackets, *(c.unit for c in columns)) if unit
    ]
    reading.around += [Words(n, text, _is_heading(text, n < last)) for n, text in prose.items()]
    around = Surroundings.of(
        [*grid.titles(header.first_row), *brackets], (t for n, _, t in lines if n > last)
    )
    section = header.left_to_titles(grid, from_titles(around))
    for number, cells, text in lines:
        labels = {c.name: cell for c, cell in zip(columns, cells, strict=False) if c.name}
        labels = {name: cell for name, cell in labels.items() if name not in PARTS}
        notes = [
            (c.heading, cell) for c, cell in zip(columns, cells, strict=False) if c.name == "note"
        ]
        labels |= {"note": "; ".join(cell for _, cell in notes if cell)} if notes else {}
        if text:
            section |= _section(text, labels)
            around = around.under(text)
            reading.left["a heading, a footnote or a total"] += 1
            continue
        labels |= {name: label for name, label in section.items() if not labels.get(name)}
        above = labels = carried_down(labels, above, reading)
        country = labels.get("country", "")
        if not (is_missing(country) or is_kenya(country) or is_error(country)):
            reading.left[ABROAD] += 1
            continue
        unread = [(c.heading, cell) for c, cell in zip(columns, cells, strict=False) if not c.name]
        # In our own observations.csv, the use 'target' is a row to fit.
        unread = [] if ignored == ["file", "use"] else unread
        reading.beside[number] = [*unread, *_qualifying(notes, labels.get("indicator", ""))]
        for parts in header.figures():
            with _placing_faults(reading, number):
                row = _with_figure(dict.fromkeys(COLUMNS, "") | labels, parts, columns, cells)
                if any(row[name].upper() == "#N/A" for name in ("value", "lower", "upper", "n")):
                    reading.note(f"Row {number} holds #N/A, which is read as no figure.")
                row["unread"] = " ".join(cell for _, cell in unread)
                units = [unit_in(row["indicator"])[1], columns[parts.get("value", 0)].unit]
                beside = [*unread, *notes, *(("", unit) for unit in units)]
                yield number, row, around.beside(beside)


def _prose(lines: list[Line], columns: list[Column]) -> dict[int, str]:
    """Here the columns are known, and a number is a figure only in a column of figures."""
    prose = prose_in(lines)
    for number, cells in lines:
        filled = [(column, cell) for column, cell in zip(columns, cells, strict=False) if cell]
        is_sentence = len(cells[0].split()) > 2 and not is_label(cells[0])
        if is_sentence and len(filled) <= 3 and all(c.name not in PARTS for c, _ in filled):
            prose[number] = ", ".join(cell for _, cell in filled)
        elif len(filled) == 1:
            column, cell = filled[0]
            if column.name == "value" and re.match(r"\W{0,2}\d|[A-Za-z]{2,3}\W* ?\d", cell):
                prose.pop(number, None)
            elif is_number(cell):
                prose[number] = cell
    return prose


def _qualifying(notes: list[tuple[str, str]], indicator: str) -> Iterator[tuple[str, str]]:
    """The words in a row's own columns that reading them leaves out."""
    for heading, cell in notes:
        # Only a column that is called `note` is known to be free text.
        if folded(heading) != "note":
            yield heading, re.sub(NOT_FITTED, "", cell, flags=re.IGNORECASE)
    if folded(indicator) not in INDICATOR_NAMES:
        yield "indicator", unit_in(indicator)[1]


def _is_heading(text: str, has_rows_below: bool) -> bool:
    """Any other line between rows may be a footnote to those above."""
    return has_rows_below and bool(_section(text, {}) or qualifiers_in(text).is_whole)


def _lines(header: TypedHeader, reading: Reading) -> Iterator[Line]:
    grid, columns = reading.grid, header.columns
    needed = [i for i, c in enumerate(columns) if c.name and c.name != "note" and not c.labels]
    headings = [folded(column.heading) for column in columns]
    for number, raw in grid.rows_below(header.last_row, max(needed) + 1):
        cells = [as_typed(tidy(cell)) for cell in raw] + [""] * (len(columns) - len(raw))
        filled = [cell for cell in cells if cell]
        if not filled or [folded(cell) for cell in cells[: len(columns)]] == headings:
            continue
        if max(map(len, filled)) > LONGEST_LINE:
            reading.faults.append(
                f"{grid.place(number)}: a cell holds over {LONGEST_LINE:,} characters, so the file "
                "may be damaged. Shorten it, or copy the file again."
            )
        elif folded(filled[0]) in ("total", "subtotal", "grand total"):
            reading.left["a heading, a footnote or a total"] += 1
        elif any(cells[len(columns) :]) and grid.separator and len(filled) > 1:
            reading.faults.append(
                f"{grid.place(number)}: {len(cells)} cells under {len(columns)} headings. "
                f"Put quotes around any cell that holds a {grid.separator!r}."
            )
        elif number in grid.hidden_rows:
            reading.faults.append(
                f"{grid.place(number)}: this row is hidden, so it may have been withdrawn. "
                "Unhide it to use it, or delete it."
            )
        else:
            for index, column in enumerate(columns):
                # A figure that is merged across rows belongs to none of those below.
                if column.name not in PARTS and (merged := grid.merged_into(number, index)):
                    cells[index] = tidy(merged)
            yield number, cells


def _with_figure(
    row: Labels, at: dict[str, int], columns: list[Column], cells: list[str]
) -> Labels:
    parts = {name: cells[index] for name, index in at.items()}
    for name, cell in parts.items():
        if is_error(cell) and not is_missing(cell):
            raise ValueError(
                f"its {name} is {cell}, a spreadsheet's error. Mend or empty that cell"
            )
    given = {name: cell for name, cell in parts.items() if not is_missing(cell)}
    row = row | {name: cell for name, cell in parts.items() if name in COLUMNS}
    if "value" in at:
        row |= _from_heading(row, columns[at["value"]])
    if "interval" in given:
        if given.keys() & {"lower", "upper"}:
            raise ValueError("bounds are given both as an interval and in two columns. Keep one")
        # One heading may stand over two columns.
        after = at["interval"] + 1
        beside = cells[after] if after < len(columns) and not columns[after].heading else ""
        ends = (given["interval"], beside) if beside else split_range(given["interval"])
        row["lower"], row["upper"] = ends
    if "se" in given and "value" in given and not given.keys() & {"lower", "upper", "interval"}:
        row["value"] = f"{given['value']} \u00b1 {given['se']} (SE)"
    if "fraction" in given:
        fraction = given["fraction"]
        row["value"] = f"{row['value']} ({fraction})" if "value" in given else fraction
    elif "value" not in given and {"cases", "n"} <= given.keys():
        is_rate = indicator_of(row["indicator"]) == "incidence"
        row["value"] = f"{given['cases']}/{given['n']}" + (" PY" if is_rate else "")
    return row


def _from_heading(row: Labels, column: Column) -> Labels:
    labels = dict(column.labels)
    if "population" in labels and row["population"]:
        labels["sex"] = labels.pop("population")
    for name in labels.keys() & {"year", "indicator"}:
        if row[name]:
            raise ValueError(f"its {name} is given both in the row and in a heading. Keep one")
    if is_missing(row["unit"]):
        return labels | {"unit": column.unit}
    return labels | (
        {"unit": f"{row['unit']} {column.unit}"} if is_scale(column.unit) and column.unit else {}
    )


def _section(text: str, labels: Labels) -> Labels:
    """What a line with one cell says of the rows under it, if it is a heading."""
    if indicator_of(text) in UNITS:
        return {"indicator": text}
    if population_and_age(text)[0] in POPULATIONS:
        return {"population": text}
    is_short = len(text.split()) <= 4 and ":" not in text
    if is_short and (is_kenya(text) or part_of_kenya_in(text) or labels.get("area")):
        return {"area": text}
    return {}


def _check_is_national(header: TypedHeader, row: Labels, around: Surroundings) -> None:
    """A row with no area is taken as Kenya's only if nothing around it names somewhere else."""
    places = [min(words.of("place")) for words in around.saying("place") if not _is_shared(words)]
    remedy = "so it may not be national. Add a column 'area', with Kenya or the place"
    if place := next(iter(places), part_of_kenya_in(row["unread"])):
        raise ValueError(f"it has no area, and the sheet names {place}, {remedy}")
    for column in header.columns:
        if column.name == "area" and _LOCAL.search(folded(column.heading)):
            raise ValueError(f"its '{column.heading}' is empty. Write the place, or Kenya")


def _is_shared(words: Qualifiers) -> bool:
    """A title such as 'Kenya and Uganda' leaves it to the column 'country'."""
    return "kenya" in folded(words.text).split() and not part_of_kenya_in(words.text)
