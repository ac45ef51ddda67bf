"""data/corrections.csv: rows that a user excludes, amends or confirms, each with a reason."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError, suggestion
from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import CONFIRMED, CONFIRMED_RELEASE
from corridor.ingest.files.grid import tidy
from corridor.ingest.files.prices import Rates
from corridor.ingest.layouts.mappings import grids_of
from corridor.ingest.layouts.reading import Header
from corridor.ingest.text.cells import find_decimal_mark, is_missing
from corridor.ingest.text.figures import FIGURES, parse_figures
from corridor.ingest.text.names import INDICATOR_NAMES, POPULATION_NAMES, folded
from corridor.ingest.text.rows import figure_problems

_KEYS = ("source", "indicator", "population", "age", "area", "year", "release", "file")
_COLUMNS = ("action", *_KEYS, *FIGURES, "n", "unit", "reason")
_ALIASES = {"indicator": INDICATOR_NAMES, "population": POPULATION_NAMES}


def apply_corrections(
    path: Path, rows: list[dict[str, Any]], rates: Rates | None = None
) -> list[str]:
    """Changes `rows` in place, and returns the faults in the corrections themselves."""
    faults = []
    try:
        for place, correction, decimal_mark in _corrections(path):
            try:
                _apply(correction, rows, decimal_mark, rates)
            except ValueError as error:
                faults.append(f"{place}: {error}.")
    except InputError as error:
        faults.append(str(error))
    return faults


def _corrections(path: Path) -> Iterator[tuple[str, dict[str, str], str | None]]:
    header = _header(path)
    if header is None:
        raise InputError(f"{path}: its header needs action and reason. See docs/data.md.")
    names = [folded(cell) for cell in header.cells]
    # A misspelt key would match every row.
    if unknown := [name for name in names if name and name not in _COLUMNS]:
        raise InputError(
            f"{path}: unknown column '{unknown[0]}'. {suggestion(unknown[0], _COLUMNS)}"
        )
    rows = {
        number: defaultdict(str, zip(names, map(tidy, cells), strict=False))
        for number, cells in header.grid.rows_below(header.number, 0)
    }
    numbers = (row[name] for row in rows.values() for name in FIGURES)
    decimal_mark = find_decimal_mark(numbers, header.grid.separator)
    for number, row in rows.items():
        if any(row.values()):
            yield header.grid.place(number), row, decimal_mark


def _apply(
    correction: dict[str, str],
    rows: list[dict[str, Any]],
    decimal_mark: str | None,
    rates: Rates | None,
) -> None:
    action = folded(correction["action"])
    if action not in ("exclude", "amend", "confirm"):
        raise ValueError(
            f"the action is '{correction['action']}'. Write exclude or amend, or confirm"
        )
    if not correction["reason"]:
        raise ValueError("there is no reason. Say why, for whoever reviews the run")
    if not (correction["source"] or correction["file"]):
        raise ValueError("name the source or the file that it applies to")
    if action == "amend" and not all(correction[key] for key in ("indicator", "year", "release")):
        raise ValueError("an amendment needs the indicator, year and release, to fit one figure")
    if action == "confirm" and not (correction["indicator"] and correction["release"]):
        raise ValueError("a confirmation needs the indicator and the release, so that it can lapse")
    keys = [key for key in _KEYS if correction[key]]
    matches = [row for row in rows if all(_fits(key, correction[key], row) for key in keys)]
    if not matches:
        raise ValueError("it matches no row. Copy the names from observations.csv, or remove it")
    if action == "amend" and len({(r["population"], r["age"], r["area"]) for r in matches}) > 1:
        raise ValueError("it matches several figures. Add the population, age or area")
    for row in matches:
        if action == "exclude":
            row |= {"excluded": correction["reason"], "is_set_aside": False, "problems": []}
        elif action == "amend":
            _amend(row, correction, decimal_mark, rates)
        else:
            _confirm(row, correction, decimal_mark)


def _confirm(row: dict[str, Any], correction: dict[str, str], decimal_mark: str | None) -> None:
    if not is_missing(correction["value"]):
        cells = defaultdict(str, correction, unit=correction["unit"] or row["unit"])
        value = parse_figures(cells, UNITS[row["indicator"]], decimal_mark)["value"]
        if not math.isclose(value, row["value"], rel_tol=1e-5):
            raise ValueError(
                f"it confirms {value:g}, but the figure is now {row['value']:g}. Remove it"
            )
    mark = CONFIRMED if correction["year"] else CONFIRMED_RELEASE
    row["note"] = "; ".join(filter(None, [row["note"], f"{mark}: {correction['reason']}"]))


def confirming_line(path: Path, row: Any, *, whole_release: bool) -> str:
    """In the columns and the separator of the user's own corrections, if they have any."""
    keys = ["source", "indicator", "population", "release"]
    if not whole_release:
        keys += ["age", "area", "year"]
    cells = {"action": "confirm", "reason": "checked against the source"}
    cells |= {key: str(getattr(row, key)) for key in keys}
    if not whole_release:
        cells["value"] = f"{row.value:.6e}" if row.value < 1e-4 else f"{row.value:.12g}"
    header = _header(path) if path.exists() else None
    names = [folded(cell) for cell in header.cells] if header else []
    needed = {"source", "indicator", "release", *(() if whole_release else ("year",))}
    separator = header and header.grid.separator
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator or ",", lineterminator="\n")
    if separator and needed <= set(names):
        lead = f"add this line to {path.as_posix()}:"
        writer.writerow([cells.get(name, "") for name in names])
    else:
        lead = f"give {path.as_posix()} this header and line:"
        writer.writerows([_COLUMNS, [cells.get(name, "") for name in _COLUMNS]])
    return "\n      ".join([lead, *text.getvalue().splitlines()])


def _header(path: Path) -> Header | None:
    return next(filter(None, (Header.find(g, "action", "reason") for g in grids_of(path))), None)


def _amend(
    row: dict[str, Any], correction: dict[str, str], decimal_mark: str | None, rates: Rates | None
) -> None:
    if all(is_missing(correction[name]) for name in (*FIGURES, "n")):
        raise ValueError("it changes nothing. Give a value, lower, upper or n")
    unit = UNITS[row["indicator"]]
    cells = defaultdict(str, correction, unit=correction["unit"] or unit)
    figures = parse_figures(cells, unit, decimal_mark, rates)
    changes = {name: figures[name] for name in (*FIGURES, "n") if not math.isnan(figures[name])}
    was = ", ".join(f"{name} was {row[name]:g}" for name in changes)
    mended = set(figure_problems(row))
    row |= changes | {"note": f"amended ({was}): {correction['reason']}"}
    row["problems"] = [problem for problem in row["problems"] if problem not in mended]
    if problems := list(figure_problems(row)):
        raise ValueError(f"after this amendment, {problems[0].removesuffix('.')}")


def _fits(key: str, wanted: str, row: dict[str, Any]) -> bool:
    """By its label in the file, or by the one that is published in its place."""
    return any(
        _same(key, wanted, own) for own in {row[key], row.get("published", row).get(key, row[key])}
    )


def _same(key: str, wanted: str, found: Any) -> bool:
    if key == "file":
        return wanted in (found, Path(found).name)
    return folded(_ALIASES.get(key, {}).get(folded(wanted), wanted)) == folded(str(found))
