"""data/budgets/: a spreadsheet of spending by year becomes a scenario of that name."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.fingerprints import checksum
from corridor.base.progress import say
from corridor.catalogue.observations import DOLLARS
from corridor.catalogue.payers import PAYER_BY_NAME
from corridor.config.sources import Sources
from corridor.ingest.accounts import STILL_USED
from corridor.ingest.checks.confirmations import (
    Doubt,
    explanation,
    is_confirmed,
    quotations,
    scenarios_before_the_rule,
    used_unconfirmed,
)
from corridor.ingest.checks.protected_mentions import file_speaks, name_or_mapping_speaks
from corridor.ingest.checks.sizes import latest_total, why_too_much
from corridor.ingest.files.folder import BUDGETS, budget_files
from corridor.ingest.files.grid import Grid, LayoutError, Stored
from corridor.ingest.files.mapping_file import mapping_for
from corridor.ingest.files.prices import Rate
from corridor.ingest.layouts.budget import TOTAL, Sum, sums_in
from corridor.ingest.layouts.drafts import draft_for
from corridor.ingest.layouts.mappings import grids_of
from corridor.ingest.text.cells import find_decimal_mark
from corridor.ingest.text.decorated import undecorated
from corridor.ingest.text.figures import parse_figures
from corridor.ingest.text.unknown_words import Figure, Table, unknown_in_cell, unknown_in_line

_CONTROLS = {payer.heading: payer.usd_control for payer in PAYER_BY_NAME.values()}
_CONTROLS[TOTAL] = "total_usd"
_ROUNDING = 0.01
_RESULTS = Path("results")
_SPEAKS = (
    "its name, its mapping or a cell speaks of a group that is never shown by place, and a "
    "budget's name is published. Take those words out."
)
_IF_SO = (
    "Each sum is taken as all that its payer spends on HIV in that year, in today's money. If "
    "these words say otherwise, change the sums to that. If they change nothing"
)
# By payer and year. The year None holds the total of the others.
Paths = dict[str, dict[Any, float]]


def budget_scenarios(content: dict[str, Any]) -> Iterator[Sources]:
    """A layer of settings for each file. `content` is the config so far, not yet checked."""
    try:
        folder, model = Path(content["data"]["folder"]), content["costs"]["model"]
        rate = Rate(float(content["costs"]["kes_per_usd"]["value"]), "from `costs.kes_per_usd`")
        first = int(content["forecast"]["from_year"])
        taken = set(content.get("scenarios", {}).get(model, ()))
    except (KeyError, TypeError, ValueError, AttributeError):
        return  # The schema will say what is wrong.
    for number, path in enumerate(budget_files(folder), 1):
        name = re.sub(r"[^A-Za-z0-9]+", "_", path.stem).strip("_") or BUDGETS
        if name in taken:
            raise InputError(f"{path}: there is already a scenario '{name}'. Rename the file.")
        taken.add(name)
        is_guarded = name_or_mapping_speaks(path, path.name) or file_speaks(path)
        try:
            controls = _controls(path, rate, first)
            fault = _SPEAKS if is_guarded else unconfirmed_in(path)
            if fault and not _is_excused(path, model, name, controls):
                raise InputError(fault)
        except InputError as error:
            if is_guarded:
                raise InputError(f"{path.parent}, file {number} by name: {_SPEAKS}") from None
            if isinstance(error, LayoutError):
                raise InputError(f"{error}{draft_for(path)}") from error
            raise
        scenario = {"label": path.stem.replace("_", " "), "set": controls}
        key = ("scenarios", model, name)
        yield Sources({"scenarios": {model: {name: scenario}}}, {key: path.as_posix()})


def unconfirmed_in(path: Path) -> str:
    """The fault, if any words around its sums are neither understood nor confirmed."""
    sums: list[Sum] = []
    for grid in (grid for grid in grids_of(path) if not grid.is_hidden):
        sums += sums_in(grid) or ()
        if sums and not grid.sheet:
            break
    payers = {own.payer for own in sums}
    series = {payer.series for payer in PAYER_BY_NAME.values() if payer.heading in payers}
    table = Table(frozenset(series), frozenset(["all_ages"]))
    doubts = []
    for own in sums:
        figure = Figure(table, "spending", year=str(own.year), is_budget=True)
        for row, line, _ in own.around:
            doubts.append(Doubt(row, "", line, tuple(unknown_in_line(line, figure))))
        for heading, cell in own.beside:
            doubts.append(
                Doubt(own.row, heading, cell, tuple(unknown_in_cell(heading, cell, figure)))
            )
    quoted, confirmed = quotations(d for d in doubts if d.words), mapping_for(path).confirmed
    standing = [text for text in quoted.values() if is_confirmed(text, confirmed)]
    unconfirmed = {doubt: text for doubt, text in quoted.items() if text not in standing}
    return explanation(path, path.as_posix(), unconfirmed, standing, _IF_SO) if unconfirmed else ""


def excused_budgets(folder: Path) -> dict[str, str]:
    """By checksum, a warning for each that has loaded though its words are not confirmed."""
    warnings = {}
    for number, path in enumerate(budget_files(folder), 1):
        if name_or_mapping_speaks(path, path.name) or file_speaks(path):
            warnings[checksum(path)] = (
                f"{STILL_USED} {path.parent}, file {number} by name: {_SPEAKS}"
            )
        elif fault := unconfirmed_in(path):
            warnings[checksum(path)] = f"{STILL_USED} {fault}"
    return warnings


def _is_excused(path: Path, model: str, name: str, controls: Paths) -> bool:
    sums = {c: {float(year): usd for year, usd in own.items()} for c, own in controls.items()}
    for scenarios in scenarios_before_the_rule(_RESULTS, model):
        was = scenarios.get(name, {}).get("set", {})
        paths = {
            c: {float(y): usd for y, usd in own.items()}
            for c, own in was.items()
            if isinstance(own, dict)
        }
        if paths == sums:
            return True
    return checksum(path) in used_unconfirmed(_RESULTS)


def _controls(path: Path, rate: Rate, first: int) -> Paths:
    paths: Paths = defaultdict(dict)
    for grid in (grid for grid in grids_of(path) if not grid.is_hidden):
        if _add_sums(grid, rate, paths) and not grid.sheet:
            break
    if not paths:
        raise LayoutError(
            f"{path}: a budget needs a column 'year', and 'total' or one for each payer that "
            f"changes: {', '.join(payer.heading for payer in PAYER_BY_NAME.values())}."
        )
    totals = {payer: sums.pop(None) for payer, sums in paths.items() if None in sums}
    paths = {payer: sums for payer, sums in paths.items() if sums}
    for payer, total in totals.items():
        parts = [paths[payer]] if payer in paths else paths.values()
        if abs(sum(sum(sums.values()) for sums in parts) - total) > _ROUNDING * total:
            raise InputError(f"{path}: its years do not add up to their total. Mend one.")
    for payer, sums in paths.items():
        if max(sums) < first:
            raise InputError(
                f"{path}: {max(sums)} is outside the forecast. "
                f"Give {payer} a sum for {first} or later."
            )
    controls = {}
    for payer, sums in _without_a_repeated_total(path, paths).items():
        if min(sums) < first:
            say(f"{path}: the sums for {payer} are read from {first}, when the forecast starts.")
        # In order, so that the last sum before the forecast holds until the next.
        controls[_CONTROLS[payer]] = {max(year, first): sums[year] for year in sorted(sums)}
    return controls


def _add_sums(grid: Grid, rate: Rate, paths: Paths) -> bool:
    sums = sums_in(grid)
    if sums is None:
        numbers = (cell for _, cells in grid.head for cell in cells if isinstance(cell, Stored))
        if grid.sheet and len(list(numbers)) > 1:
            raise InputError(
                f"{grid.place()}: it has figures, and no column 'year'. Add one, or hide the sheet."
            )
        return False
    if grid.hides_formats:
        raise InputError(f"{grid.place()}: the old .xls format is not read. Save it as xlsx.")
    mark = find_decimal_mark((undecorated(own.text).figure for own in sums), grid.separator)
    for own in sums:
        try:
            if own.year in paths[own.payer]:
                raise ValueError(
                    f"'{own.payer}' repeats another column or row. Give it "
                    f"exactly once for {own.year}"
                )
            usd = paths[own.payer][own.year] = _dollars(own.text, own.unit, mark, rate)
            if own.year and (problem := why_too_much(usd)):
                raise ValueError(f"{problem} If it is in shillings, add (KES) to its heading")
            if own.is_unclaimed and own is sums[0] and usd < latest_total()[1] / 2:
                raise ValueError(
                    "it names no payer, and is under half of what Kenya spends. Head it with its "
                    "payer, or with 'Total' if it is everyone's"
                )
        except ValueError as error:
            raise InputError(f"{grid.place(own.row)}: {error}.") from error
    return True


def _dollars(text: str, unit: str, decimal_mark: str | None, rate: Rate) -> float:
    # One rate serves every year.
    cell = dict.fromkeys(("lower", "upper", "n", "note"), "")
    cell |= {"value": text, "unit": unit, "year": "2000"}
    usd = parse_figures(cell, DOLLARS, decimal_mark, {2000: rate})["value"]
    if math.isnan(usd):
        raise ValueError(f"'{text}' is a range or a limit. Give one sum")
    return usd


def _without_a_repeated_total(path: Path, paths: Paths) -> Paths:
    """A total of just the payers that are listed is checked, and left out."""
    if TOTAL not in paths or len(paths) == 1:
        return paths
    for year, total in paths.pop(TOTAL).items():
        if abs(sum(sums.get(year, 0) for sums in paths.values()) - total) > _ROUNDING * total:
            raise InputError(
                f"{path}: the total for {year} is not the sum of all four payers, nor of "
                "those given. Give the total alone, or correct the payers' sums."
            )
    return paths
