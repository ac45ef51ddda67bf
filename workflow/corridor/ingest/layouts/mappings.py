"""A file's sheets as its mapping has them: under our headings, with rows kept and translated."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from corridor.base.errors import InputError, suggestion
from corridor.catalogue.observations import COLUMNS
from corridor.ingest.files.folder import mapping_of
from corridor.ingest.files.formats import grids_in
from corridor.ingest.files.grid import Grid, Row, tidy
from corridor.ingest.files.mapping_file import IGNORE, Mapping, mapping_for
from corridor.ingest.layouts.own_header import column_of
from corridor.ingest.layouts.summed_rows import summed
from corridor.ingest.text.names import COLUMN_NAMES, folded
from corridor.ingest.text.prose import prose_in

_LONGEST_HEADING = 300


def grids_of(path: Path) -> Iterable[Grid]:
    return mapped(path, grids_in(path))


def mapped(path: Path, grids: Iterable[Grid]) -> Iterable[Grid]:
    """As they are, unless the file's mapping says something of its table."""
    mapping, beside = mapping_for(path), mapping_of(path)
    if not (beside and (mapping.headings or mapping.constants)):
        return grids
    for name in (name for name in mapping.constants if folded(name) not in COLUMN_NAMES):
        remedy = suggestion(name, COLUMN_NAMES)
        raise InputError(f"{beside}: constants: '{name}' is unknown. {remedy}")
    grids, seen = list(grids), set[tuple[str, str]]()
    wanted = set(map(folded, mapping.headings))
    found = [
        _remade(grid, header, mapping, beside, seen)
        for grid, header in (_headers_with(wanted, grids) if wanted else likely_headers(grids))
    ]
    if not found:
        there = {cell for _, (_, cells) in likely_headers(grids) for cell in cells if cell}
        absent = [h for h in mapping.headings if folded(h) not in set(map(folded, there))]
        hint = f" It has no '{absent[0]}'. {suggestion(absent[0], there)}" if absent else ""
        raise InputError(
            f"{beside}: no row of {path.name} has all these headings. Correct them.{hint}"
        )
    _check_each_is_there(beside, mapping, seen)
    return found


def likely_headers(grids: Iterable[Grid]) -> list[tuple[Grid, Row]]:
    """For each sheet, or for a text file under its likeliest separator."""
    best: dict[str, tuple[tuple[int, int], Grid, Row]] = {}
    for grid in grids:
        for row in grid.head:
            filled = [cell for cell in row[1] if 0 < len(cell) <= _LONGEST_HEADING]
            score = len(filled), sum(folded(cell) in COLUMN_NAMES for cell in filled)
            # The first full row, though a heading or two of it may be empty.
            before = best[grid.sheet][0] if grid.sheet in best else (1, 0)
            if score[0] > 1 and (score[0] > 1.5 * before[0] or score[1] > before[1] + 1):
                best[grid.sheet] = score, grid, row
    return [(grid, row) for _, grid, row in best.values()]


def _headers_with(wanted: set[str], grids: list[Grid]) -> Iterator[tuple[Grid, Row]]:
    for grid in grids:
        if header := next((row for row in grid.head if wanted <= set(map(folded, row[1]))), None):
            yield grid, header


def _remade(
    grid: Grid, header: Row, mapping: Mapping, beside: Path, seen: set[tuple[str, str]]
) -> Grid:
    """`seen` gathers each heading with each of its cells, folded."""
    at, headings = header
    ours = [_our_heading(heading, mapping, beside) for heading in headings]
    keys = [folded(heading) for heading in headings]
    only = {folded(h): set(map(folded, kept)) for h, kept in mapping.only.items()}
    values = {folded(h): {folded(k): v for k, v in w.items()} for h, w in mapping.values.items()}
    read = [heading for heading, name in zip(headings, ours, strict=True) if name != IGNORE]
    width = max(index for index, heading in enumerate(headings) if heading) + 1
    below = [row for row in grid.rows_below(at, width) if [*map(folded, row[1])] != keys]
    prose, rows, left_out = prose_in(below), list[Row](), dict[int, str]()
    for number, raw in (row for row in below if row[0] not in prose):
        typed = [tidy(cell or grid.merged_into(number, i)) if keys[i] in only else tidy(cell)
                 for i, cell in enumerate((raw + [""] * len(keys))[: len(keys)])]  # fmt: skip
        pairs = [(key, folded(cell)) for key, cell in zip(keys, typed, strict=True)]
        seen.update(pair for pair in pairs if pair[0] in only or pair[0] in values)
        if any(typed) and all(cell in only[key] for key, cell in pairs if key in only):
            rows.append((number, [*typed, *raw[len(keys) :]]))
            left_out[number] = " | ".join([*read, *typed])

    def translated(cells: list[str]) -> list[str]:
        return [
            "" if name == IGNORE else values.get(key, {}).get(folded(cell), cell)
            for key, name, cell in zip(keys, ours, cells, strict=False)
        ] + cells[len(keys) :]

    over = [index for index, key in enumerate(keys) if key in map(folded, mapping.sum)]
    kept = summed(grid, rows, ours, over, translated) if over else [
        (number, translated(cells)) for number, cells in rows
    ]  # fmt: skip
    constants = list(mapping.constants.values())
    lines = [(n, [*cells[: len(keys)], *constants, *cells[len(keys) :]]) for n, cells in kept]
    lines += [(number, [text]) for number, text in prose.items()]
    lines += [row for row in grid.head if row[0] < at]
    lines += [(at, [*("" if name == IGNORE else name for name in ours), *mapping.constants])]
    lines.sort(key=lambda row: row[0])
    merged = {
        index: [(*span, values.get(keys[index], {}).get(folded(text), text)) for *span, text in own]
        for index, own in grid.merged.items()
        if index < len(ours) and ours[index] != IGNORE
    }
    return replace(
        grid,
        source=lambda: iter(lines),
        caution=f"{grid.caution} It is read as {beside.name} says.".strip(),
        ends_mid_line=False,
        is_mapped=bool(mapping.columns),
        merged=merged,  # type: ignore[arg-type]
        as_typed=left_out,
    )


def _our_heading(heading: str, mapping: Mapping, beside: Path) -> str:
    alike = {folded(name): ours for name, ours in mapping.columns.items()}
    if ours := mapping.columns.get(heading) or alike.get(folded(heading)):
        is_ours = ours == IGNORE or column_of(ours).name
        if not is_ours and (close := get_close_matches(ours, [IGNORE, *COLUMNS], 1, 0.8)):
            raise InputError(f"{beside}: columns: '{ours}' is unknown. Did you mean '{close[0]}'?")
        return ours
    if folded(heading) in map(folded, [*mapping.sum, *(mapping.only if alike else ())]):
        return IGNORE
    if heading and alike:
        raise InputError(
            f"{beside}: it does not say what '{heading}' is. Add it under `columns`, as one of "
            f"ours or as `{IGNORE}`."
        )
    return heading


def _check_each_is_there(beside: Path, mapping: Mapping, seen: set[tuple[str, str]]) -> None:
    """A misspelt value would lose its rows, or leave them untranslated."""
    for section, listed in (("only", mapping.only), ("values", mapping.values)):
        for heading, cells in listed.items():
            there = {cell for key, cell in seen if key == folded(heading)}
            for cell in (cell for cell in cells if folded(cell) not in there):
                raise InputError(
                    f"{beside}: {section}: no row has '{cell}' under '{heading}'. "
                    + suggestion(folded(cell), there)
                )
