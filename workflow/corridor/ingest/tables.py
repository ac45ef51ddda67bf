"""Reads every data file into one table, or reports every fault in them at once."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.base.fingerprints import checksum
from corridor.catalogue.observations import COLUMNS, COUNTRY, REQUIRED_COLUMNS, SERIES
from corridor.ingest.checks import protected_groups
from corridor.ingest.files.folder import DataFile, ships
from corridor.ingest.files.prices import Rates
from corridor.ingest.layouts import recognise
from corridor.ingest.layouts.archives import is_archive, read_archive
from corridor.ingest.layouts.factsheet import FACTSHEET
from corridor.ingest.layouts.khis import KHIS
from corridor.ingest.layouts.mappings import draft_for, grids_of
from corridor.ingest.layouts.own import OWN
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.selection.corrections import apply_corrections
from corridor.ingest.selection.whole_years import as_years, set_aside
from corridor.ingest.text.cells import find_decimal_mark
from corridor.ingest.text.decorated import undecorated
from corridor.ingest.text.figures import FIGURES
from corridor.ingest.text.names import UNAIDS
from corridor.ingest.text.rows import parse_row
from corridor.upgrading.copied_tables import row_mark

_SERIES_NAMED = _REMARKS_NOTED = 12


@dataclass
class FileAccount:
    """What was done with one file, apart from the rows taken."""

    file: str
    sha256: str = ""
    layout: str = ""
    left: Counter[str] = field(default_factory=Counter)
    other_series: dict[str, None] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_passed_over: bool = False
    warnings: dict[str, None] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)

    def lines(self) -> Iterator[str]:
        yield from self.notes
        yield from self.warnings
        if self.left:
            yield (
                "Left: " + "; ".join(f"{count} for {why}" for why, count in self.left.items()) + "."
            )
        if self.other_series:
            yield f"No model takes: {_some(list(self.other_series))}."


@dataclass(frozen=True)
class Intake:
    # The observation columns, with `file`, `place`, `excluded` (why, or ''), `is_set_aside` if
    # that was no correction, and `is_excerpt`, for a row that its publisher gives as one year
    # out of a series.
    table: pd.DataFrame
    accounts: list[FileAccount]


def read_tables(
    paths: Sequence[Path | DataFile],
    corrections: Path | None = None,
    rates: Rates | None = None,
    *,
    any_country: bool = False,
) -> Intake:
    rows: list[dict[str, Any]] = []
    faults: list[str] = []
    files = [DataFile(p.as_posix(), p) if isinstance(p, Path) else p for p in paths]
    accounts = [FileAccount(file.name) for file in files]
    for file, account in zip(files, accounts, strict=True):
        try:
            read = _read_file(file.path, account, faults, rates, any_country)
            rows += [row for row in read if not file.overruled or mark(row) not in file.overruled]
        except InputError as error:
            faults.append(str(error))
        except OSError as error:
            faults.append(f"{file.name}: {error.strerror}. Check that it is there and readable.")
    by_name = {account.file: account for account in accounts}

    def warn(row: dict[str, Any], text: str) -> None:
        if not ships(row["file"]):
            by_name[row["file"]].warnings[f"{row['file']}: {text}."] = None

    rows = [row for row in rows if row["problems"]] + list(
        as_years([row for row in rows if not row["problems"]], warn)
    )
    if corrections:
        faults += apply_corrections(corrections, rows, rates)
    faults += [f"{row['place']}: {problem}" for row in rows for problem in row["problems"]]
    if faults:
        raise InputError.listing("data", list(dict.fromkeys(faults)), most=500)
    placed = {at: row for at, row in enumerate(rows) if protected_groups.is_placed(row)}
    areas = sorted({row["area"] for row in placed.values()}, reverse=True)
    for at, row in placed.items():
        account = by_name[row["file"]]
        account.words, rows[at] = {}, protected_groups.without_place(row, areas) or {}
        if not rows[at]:
            account.left[protected_groups.WHY] += 1
    rows = [*filter(None, rows)]
    flags = ("is_excerpt", "is_set_aside")
    table = pd.DataFrame(rows, columns=[*COLUMNS, "file", "place", "excluded", *flags])
    # A row that was excluded for its unreadable year has nothing left to show.
    kinds = {"year": int} | dict.fromkeys(flags, bool) | dict.fromkeys((*FIGURES, "n"), float)
    return Intake(table.dropna(subset="year").astype(kinds), accounts)


def mark(row: dict[str, Any]) -> str:
    return row_mark(*(row[name] for name in (*SERIES, "year", "release")))


def _read_file(
    path: Path, account: FileAccount, faults: list[str], rates: Rates | None, any_country: bool
) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    remarks: dict[str, None] = {}
    faults_before, earlier_sheets = len(faults), set()
    for reading in _readings(path, account):
        if reading.country != COUNTRY and not any_country:
            raise InputError(
                f"{account.file}: this is {reading.country}'s file, and not Kenya's. Remove it. "
                "`corridor read --any-country` prints it."
            )
        account.words |= reading.words
        account.warnings |= {f"{account.file}: {text}": None for text in reading.warnings}
        sheet = f"Sheet '{reading.grid.sheet}': " if reading.grid.sheet else ""
        account.layout = reading.layout
        account.left += reading.left
        account.other_series |= reading.other_series
        account.notes += [sheet + note for note in (reading.grid.caution, *reading.notes) if note]
        faults += reading.faults
        numbers = (
            undecorated(cells[name]).figure for _, cells in reading.rows for name in (*FIGURES, "n")
        )
        decimal_mark = find_decimal_mark(numbers, reading.grid.separator)
        for number, cells in reading.rows:
            if tuple(cells.values()) in earlier_sheets:
                account.left["a repeat of another sheet"] += 1
                continue
            row, problems = parse_row(cells, decimal_mark, rates)
            remarks |= {
                f"{sheet}Row {number}: {remark}.": None for remark in row.pop("remarks", ())
            }
            row["is_excerpt"] = reading.layout == FACTSHEET and row["source"] == UNAIDS
            place = account.file + reading.grid.place(number).removeprefix(path.as_posix())
            row |= {"file": account.file, "place": place, "months": cells.get("months", "")}
            row |= {"excluded": "", "is_set_aside": False, "problems": problems}
            if why := cells.get("set_aside"):
                account.warnings[f"{account.file}: a row is not used if {why}."] = None
                row = set_aside(row, why) | {"problems": []}
            rows.append(row)
        earlier_sheets |= {tuple(cells.values()) for _, cells in reading.rows}
    account.notes += list(remarks)[:_REMARKS_NOTED]
    if len(remarks) > _REMARKS_NOTED:
        account.notes.append(f"{len(remarks) - _REMARKS_NOTED} more such remarks are in `note`.")
    if not rows and len(faults) == faults_before:
        if account.layout in ("", OWN) and not account.other_series:
            raise InputError(_nothing_usable(account) + ("" if account.layout else draft_for(path)))
        account.is_passed_over = True
        account.notes.append("It has no usable indicator for Kenya, so it is passed over.")
    account.sha256 = checksum(path)
    return rows


def _readings(path: Path, account: FileAccount) -> Iterator[Reading]:
    if is_archive(path):
        yield from read_archive(path)
        return
    for grid in grids_of(path):
        if grid.is_hidden:
            account.notes.append(f"Sheet '{grid.sheet}' is hidden, so it is not read.")
        elif reading := recognise(grid):
            if grid.hides_formats and reading.layout != KHIS:
                raise InputError(
                    f"{grid.place()}: the old .xls format hides which cells are percentages. Open "
                    "it, and save it as xlsx."
                )
            yield reading
            if not grid.sheet:
                return
        elif grid.sheet and grid.head:
            account.notes.append(f"Sheet '{grid.sheet}' was skipped: it is in no known layout.")


def _nothing_usable(account: FileAccount) -> str:
    if not account.layout:
        return (
            f"{account.file}: this is in no known layout. Our own table needs a header "
            f"with {', '.join(REQUIRED_COLUMNS)}; docs/data.md lists the others. Mend or remove it."
        ) + "".join(f" {note}" for note in account.notes if "hidden" in note)
    found = " ".join(account.lines()) or "There are no rows under its header."
    return (
        f"{account.file}: there is no usable indicator for Kenya in it ({account.layout}). {found} "
        "Remove it, or export a figure that docs/data.md lists."
    )


def _some(names: list[str]) -> str:
    more = f"; and {len(names) - _SERIES_NAMED} more" if len(names) > _SERIES_NAMED else ""
    return "; ".join(names[:_SERIES_NAMED]) + more
