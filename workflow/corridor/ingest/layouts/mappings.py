"""A few lines of YAML beside a file in a layout that corridor does not know."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import yaml

from corridor.base.errors import InputError, suggestion
from corridor.base.files import decode_user_text
from corridor.catalogue.observations import REQUIRED_COLUMNS
from corridor.ingest.files.folder import mapping_of
from corridor.ingest.files.formats import grids_in
from corridor.ingest.files.grid import Grid, Row, tidy
from corridor.ingest.text.names import COLUMN_NAMES, folded

_IGNORE, _SECTIONS = "ignore", ("columns", "constants", "only")
Mapping = dict[str, dict[str, str]]


def grids_of(path: Path) -> Iterable[Grid]:
    return mapped(path, grids_in(path))


def mapped(path: Path, grids: Iterable[Grid]) -> Iterable[Grid]:
    """Under our own headings if the file has a mapping, and otherwise as they are."""
    if not (beside := mapping_of(path)):
        return grids
    mapping = _read(beside)
    wanted = {folded(heading) for name in ("columns", "only") for heading in mapping[name]}
    found = []
    for grid in grids:
        for number, headings in grid.head:
            if wanted <= set(map(folded, headings)):
                if left := [h for h in headings if h and folded(h) not in wanted]:
                    raise InputError(
                        f"{beside}: it does not say what '{left[0]}' is. Add it under `columns`, "
                        f"as one of ours or as `{_IGNORE}`."
                    )
                rows = partial(_rows, grid, number, headings, mapping)
                caution = f"{grid.caution} It is read as {beside.name} says.".strip()
                found.append(replace(grid, source=rows, caution=caution, is_mapped=True))
                break
    if not found:
        raise InputError(f"{beside}: no row of {path.name} has all these headings. Correct them.")
    return found


def _read(path: Path) -> Mapping:
    try:
        # As text throughout, or a column 'No' would be false.
        given = yaml.load(decode_user_text(path)[0], yaml.BaseLoader)
    except yaml.YAMLError as error:
        raise InputError(f"{path}: {' '.join(str(error).split())}. Mend that line.") from error
    for name in given if isinstance(given, dict) else ():
        if name not in _SECTIONS:
            raise InputError(f"{path}: unknown key '{name}'. {suggestion(name, _SECTIONS)}")
    mapping = {name: given.get(name) or {} for name in _SECTIONS} if isinstance(given, dict) else {}
    if not mapping.get("columns") or not all(
        isinstance(own, dict) and all(isinstance(value, str) for value in own.values())
        for own in mapping.values()
    ):
        raise InputError(f"{path}: it needs `columns`, with lines such as `Prev: value`.")
    for name, own in mapping.items():
        if blank := [key for key, value in own.items() if value in ("", "?")]:
            raise InputError(f"{path}: {name}: '{blank[0]}' is not filled in. Fill it in.")
    for name in (name for name in mapping["constants"] if folded(name) not in COLUMN_NAMES):
        raise InputError(
            f"{path}: constants: '{name}' is unknown. {suggestion(name, COLUMN_NAMES)}"
        )
    return mapping


def _rows(grid: Grid, header: int, headings: list[str], mapping: Mapping) -> Iterator[Row]:
    columns, only = ({folded(k): v for k, v in mapping[n].items()} for n in ("columns", "only"))
    ours = [columns.get(folded(heading), _IGNORE) for heading in headings]
    tests = {at: folded(only[folded(h)]) for at, h in enumerate(headings) if folded(h) in only}
    for number, raw in grid.source():
        cells = raw + [""] * (len(ours) - len(raw))
        if number < header or sum(bool(tidy(cell)) for cell in cells) < 2:
            yield number, raw
        elif number == header:
            yield (
                number,
                [*("" if name == _IGNORE else name for name in ours), *mapping["constants"]],
            )
        elif all(folded(cells[at]) == value for at, value in tests.items()):
            kept = [
                "" if name == _IGNORE else cell for name, cell in zip(ours, cells, strict=False)
            ]
            yield number, [*kept, *mapping["constants"].values(), *cells[len(ours) :]]


def draft_for(path: Path) -> str:
    """For the message that refuses a file. A guess is left as '?', which stops until filled in."""
    heads = [cells for grid in grids_of(path) for _, cells in grid.head[:10]]
    headings = [cell for cell in max(heads, key=lambda c: sum(map(bool, c)), default=[]) if cell]
    if len(headings) < 2:
        return ""
    columns = {str(heading): COLUMN_NAMES.get(folded(heading), "?") for heading in headings}
    constants = {name: "?" for name in (*REQUIRED_COLUMNS, "unit") if name not in columns.values()}
    constants.pop("value", None)
    draft = yaml.safe_dump({"columns": columns, "constants": constants}, sort_keys=False)
    return (
        f" Or save this beside it as {path.name}.yaml. Put one of our columns or `{_IGNORE}` for "
        f"each '?', and remove any constant that a column gives:\n\n{draft}"
    )
