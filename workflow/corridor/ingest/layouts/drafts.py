"""A first mapping for a file. What cannot be known is left as '?', which stops until filled in."""

import re
from itertools import zip_longest
from pathlib import Path

import yaml

from corridor.base.errors import InputError
from corridor.base.files import write_text
from corridor.catalogue.observations import REQUIRED_COLUMNS
from corridor.ingest.files.folder import BUDGETS, mapping_of
from corridor.ingest.files.formats import grids_in
from corridor.ingest.files.grid import Grid
from corridor.ingest.files.mapping_file import IGNORE, UNFILLED
from corridor.ingest.layouts.archives import is_archive
from corridor.ingest.layouts.budget import is_budget_heading
from corridor.ingest.layouts.mappings import likely_headers
from corridor.ingest.layouts.own_header import column_of, supplied
from corridor.ingest.layouts.own_qualified import from_titles
from corridor.ingest.text.names import folded
from corridor.ingest.text.prose import prose_in
from corridor.ingest.text.surroundings import Surroundings
from corridor.ingest.text.unknown_words import is_number

_MOST_HEADINGS = 300
_ENDINGS = {
    r"(low|lower)( bound| estimate)?": "lower",
    r"(high|upper)( bound| estimate)?": "upper",
    r"estimate|val": "value",
    r"iso ?3?( code)?": "country",
}
_GUIDE = f"""\
# For each ? give one of our columns, or `{IGNORE}`. Remove any constant that a column gives.
# Our columns: indicator, population, sex, age, area, country, year, value, lower, upper, n, unit,
# source, release and note. A column of one indicator may be, say, `prevalence (women 15-49, %)`.
# If these are another model's output, add `kind: estimate`; if a plan's, `kind: plan`.
# docs/data.md also has `only`, `values` and `sum`.
"""
_BUDGET_GUIDE = f"""\
# For each ? give `year`, `payer`, a payer with its unit such as `government (KES billion)`,
# or `{IGNORE}`. docs/data.md also has `only`, `values` and `sum`.
"""


def draft_for(path: Path) -> str:
    """For the message that refuses a file's layout."""
    if mapping_of(path) or not (draft := _draft(path)):
        return ""
    return (
        f" Or run `corridor map` on it, which writes this draft beside it as {path.name}.yaml, "
        f"and fill that in:\n\n{draft}"
    )


def write_draft(path: Path) -> Path:
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check its name.")
    if beside := mapping_of(path):
        raise InputError(f"{beside} is there already. Edit it, or remove it first.")
    if not (draft := _draft(path)):
        raise InputError(f"{path}: it has no row of headings to map. Save its table as CSV.")
    write_text(beside := path.with_name(f"{path.name}.yaml"), draft)
    return beside


def _draft(path: Path) -> str:
    headers = [] if is_archive(path) else likely_headers(grids_in(path))
    if not headers:
        return ""
    grid, (number, cells) = max(headers, key=lambda found: sum(map(bool, found[1][1])))
    headings = [str(cell) for cell in cells if cell]
    if len(headings) > _MOST_HEADINGS:
        return ""
    if path.parent.name == BUDGETS:
        sections = {"columns": {h: h if is_budget_heading(h) else UNFILLED for h in headings}}
    else:
        columns = _columns(grid, number, cells)
        sections = {"columns": columns, "constants": _constants(grid, number, columns)}
    text = yaml.safe_dump(sections, sort_keys=False, allow_unicode=True, width=1000)
    return (_BUDGET_GUIDE if path.parent.name == BUDGETS else _GUIDE) + text


def _columns(grid: Grid, header: int, headings: list[str]) -> dict[str, str]:
    first = next((cells for number, cells in grid.head if number > header), [])
    columns: dict[str, str] = {}
    for heading, cell in zip_longest(headings, first[: len(headings)], fillvalue=""):
        guess = _guess(heading)
        is_a_count = guess in ("population", "indicator") and is_number(cell)
        if heading:
            columns[str(heading)] = UNFILLED if is_a_count or guess in columns.values() else guess
    return columns


def _guess(heading: str) -> str:
    column = column_of(heading)
    if column.name:
        return (
            str(heading)
            if column.labels or column.unit or column.name == "interval"
            else column.name
        )
    endings = (ours for end, ours in _ENDINGS.items() if re.search(rf"\b({end})$", folded(heading)))
    return next(endings, UNFILLED)


def _constants(grid: Grid, header: int, columns: dict[str, str]) -> dict[str, str]:
    known = [column_of(ours) for ours in columns.values()]
    below = [row for row in grid.source() if row[0] > header]
    titled = from_titles(Surroundings.of(grid.titles(header), prose_in(below).values()))
    given = {"value", *supplied(known), *titled}
    if any(column.unit or column.name == "unit" for column in known):
        given.add("unit")
    return {name: UNFILLED for name in (*REQUIRED_COLUMNS, "unit") if name not in given}
