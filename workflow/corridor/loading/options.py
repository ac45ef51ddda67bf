"""data/options/: a spreadsheet of yearly sums by programme becomes a plan of that name."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError, suggestion
from corridor.config.sources import Sources
from corridor.ingest.files.folder import OPTIONS, budget_files
from corridor.ingest.files.formats import grids_in
from corridor.ingest.files.grid import Grid, tidy
from corridor.ingest.text.cells import find_decimal_mark, parse_number
from corridor.models.combined.funding import PART_CONTROLS, PARTS

_SCALES = {"": 1, "thousand": 1e3, "million": 1e6, "billion": 1e9}
_SUMS = re.compile(r"(kes|ksh|usd)(?: (thousand|million|billion)s?)? (?:a|per) year")
_ROUNDING = 0.01


def option_plans(content: dict[str, Any]) -> Iterator[Sources]:
    """A layer of settings for each file. `content` is the config so far, not yet checked."""
    try:
        folder, rate = (
            Path(content["data"]["folder"]),
            float(content["costs"]["kes_per_usd"]["value"]),
        )
        labels = {name: own["label"] for name, own in content["allocation"]["programmes"].items()}
        plans = dict(content.get("plans", {}))
    except (KeyError, TypeError, ValueError, AttributeError):
        return  # The schema will say what is wrong.
    labels |= {control: PARTS[part] for control, part in PART_CONTROLS.items()}
    known = {_words(str(text)): name for name, label in labels.items() for text in (label, name)}
    for path in budget_files(folder, OPTIONS):
        name = re.sub(r"[^A-Za-z0-9]+", "_", path.stem).strip("_")
        name = name if name[:1].isalpha() else f"option_{name}"
        own = plans[name] if isinstance(plans.get(name), dict) else {}
        if {"goal", "spend"} & {*own}:
            raise InputError(f"{path}: there is already a plan '{name}'. Rename the file.")
        plans[name] = {
            "label": own.get("label", path.stem.replace("_", " ")),
            "spend": _sums(path, known, rate),
        }
        yield Sources({"plans": {name: plans[name]}}, {("plans", name): path.as_posix()})


def _sums(path: Path, known: Mapping[str, str], rate: float) -> dict[str, float]:
    tables = [
        (grid, header)
        for grid in grids_in(path)
        if not grid.is_hidden and (header := _header(grid))
    ]
    if len(tables) != 1:
        raise InputError(
            f"{path}: an option needs one table with two columns, headed 'programme' and 'KES a "
            "year'. "
            "The second may be 'KES million a year', or in USD."
        )
    grid, (first, column, unit) = tables[0]
    factor = _SCALES[unit[2] or ""] * (rate if unit[1] == "usd" else 1)
    rows = [(number, [*map(tidy, cells)]) for number, cells in grid.rows_below(first, column + 2)]
    rows = [(number, cells) for number, cells in rows if any(cells)]
    mark, sums = (
        find_decimal_mark((cells[column + 1] for _, cells in rows), grid.separator),
        dict[str, float](),
    )
    for number, cells in rows:
        typed = cells[column]
        name = "total" if _words(typed) == "total" else known.get(_words(typed))
        try:
            if not name:
                raise ValueError(
                    f"'{typed}' is no programme. "
                    f"{suggestion(typed, set(known.values())).rstrip('.')}"
                )
            if name in sums or any(cells[:column] + cells[column + 2 :]):
                raise ValueError(f"'{typed}' has more than one sum. Give it one")
            found = parse_number(cells[column + 1], mark, is_count=True)
            if not found or found.limit or found.suffix or found.value < 0:
                raise ValueError(f"'{cells[column + 1]}' is not a sum. Give one, of 0 or more")
        except ValueError as error:
            raise InputError(f"{grid.place(number)}: {error}.") from error
        sums[name] = float(found.value) * factor
    total = sums.pop("total", None)
    if total is not None and abs(sum(sums.values()) - total) > _ROUNDING * total:
        raise InputError(f"{path}: its rows do not add up to their total. Mend one.")
    return {name: kes for name, kes in sums.items() if kes}


def _header(grid: Grid) -> tuple[int, int, re.Match[str]] | None:
    """Its row, its first column, and its unit."""
    for number, cells in grid.head:
        words = [_words(cell) for cell in cells if cell]
        if (
            len(words) == 2
            and words[0] in ("programme", "program")
            and (unit := _SUMS.fullmatch(words[1]))
        ):
            return number, [*map(bool, cells)].index(True), unit
    return None


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", text.casefold()))
