"""One data file's rows, each with its problems and the words around it that are in doubt."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from corridor.base.errors import InputError
from corridor.base.fingerprints import checksum
from corridor.catalogue.indicators import CLINIC_COUNTS, INDICATORS, UNITS
from corridor.catalogue.observations import (
    COUNTRY,
    MODELLED,
    NOT_FITTED,
    PER_THOUSAND,
    PROPORTION,
    REQUIRED_COLUMNS,
)
from corridor.ingest.accounts import FileAccount
from corridor.ingest.checks.confirmations import is_confirmed, quotations
from corridor.ingest.checks.doubts import Doubts
from corridor.ingest.checks.protected_groups import is_ours
from corridor.ingest.checks.protected_mentions import Mentions, file_speaks
from corridor.ingest.files.grid import LayoutError
from corridor.ingest.files.mapping_file import Kind, Mapping, mapping_for
from corridor.ingest.files.prices import Rates
from corridor.ingest.layouts import recognise
from corridor.ingest.layouts.archives import is_archive, read_archive
from corridor.ingest.layouts.factsheet import FACTSHEET
from corridor.ingest.layouts.khis import KHIS
from corridor.ingest.layouts.mappings import grids_of
from corridor.ingest.layouts.own import OWN
from corridor.ingest.layouts.reading import Reading
from corridor.ingest.selection.whole_years import set_aside
from corridor.ingest.text.cells import find_decimal_mark
from corridor.ingest.text.decorated import undecorated
from corridor.ingest.text.figures import FIGURES
from corridor.ingest.text.names import UNAIDS
from corridor.ingest.text.qualifiers import PLAN
from corridor.ingest.text.rows import parse_row

_REMARKS_NOTED = 12
Row = dict[str, Any]


def read_file(
    path: Path, account: FileAccount, faults: list[str], rates: Rates | None, any_country: bool
) -> list[Row]:
    rows: list[Row] = []
    mapping, faults_before = mapping_for(path), len(faults)
    earlier_sheets: set[tuple[str, ...]] = set()
    for reading in _readings(path, account):
        if reading.country != COUNTRY and not any_country:
            raise InputError(
                f"{account.file}: this is {reading.country}'s file, and not Kenya's. Remove it. "
                "`corridor read --any-country` prints it."
            )
        _note(reading, account)
        faults += reading.faults
        rows += _rows(reading, account, mapping, rates, earlier_sheets)
        earlier_sheets |= {tuple(cells.values()) for _, cells in reading.rows}
    _note_remarks(rows, account)
    _apply_confirmations(rows, account, mapping)
    if not rows and len(faults) == faults_before:
        if account.layout in ("", OWN) and not account.other_series:
            raise (InputError if account.layout else LayoutError)(_nothing_usable(account))
        account.is_passed_over = True
        account.notes.append("It has no usable indicator for Kenya, so it is passed over.")
    account.sha256 = checksum(path)
    return rows


def _readings(path: Path, account: FileAccount) -> Iterator[Reading]:
    if is_archive(path):
        yield from read_archive(path)
        return
    # A publisher's file covers every group and country, and only its Kenyan rows are kept.
    has_free_text = False
    for grid in grids_of(path):
        reading = None if grid.is_hidden else recognise(grid)
        has_free_text |= reading.layout in (OWN, KHIS) if reading else bool(grid.sheet)
        if grid.is_hidden:
            account.notes.append(f"Sheet '{grid.sheet}' is hidden, so it is not read.")
        elif reading:
            if grid.hides_formats and reading.layout != KHIS:
                raise InputError(
                    f"{grid.place()}: the old .xls format hides which cells are percentages. Open "
                    "it, and save it as xlsx."
                )
            yield reading
            if not grid.sheet:
                break
        elif grid.sheet and grid.head:
            account.notes.append(f"Sheet '{grid.sheet}' was skipped: it is in no known layout.")
    account.is_guarded |= has_free_text and not is_ours(account.file) and file_speaks(path)


def _note(reading: Reading, account: FileAccount) -> None:
    sheet = f"Sheet '{reading.grid.sheet}': " if reading.grid.sheet else ""
    account.layout = reading.layout
    account.words |= reading.words
    account.warnings |= {f"{account.file}: {text}": None for text in reading.warnings}
    account.left += reading.left
    account.other_series |= reading.other_series
    account.notes += [sheet + note for note in (reading.grid.caution, *reading.notes) if note]


def _rows(
    reading: Reading,
    account: FileAccount,
    mapping: Mapping,
    rates: Rates | None,
    earlier_sheets: set[tuple[str, ...]],
) -> Iterator[Row]:
    grid, is_vetted = reading.grid, is_ours(account.file)
    mentions = Mentions(reading, account.file)
    account.is_guarded |= mentions.is_around and not is_vetted
    reading.around += mentions.in_its_name()
    doubts = Doubts(reading, mapping.kind, checks_notes=reading.layout == OWN and not is_vetted)
    numbers = (
        undecorated(cells[name]).figure for _, cells in reading.rows for name in (*FIGURES, "n")
    )
    decimal_mark = find_decimal_mark(numbers, grid.separator)
    for number, cells in reading.rows:
        if tuple(cells.values()) in earlier_sheets:
            account.left["a repeat of another sheet"] += 1
            continue
        row, problems = parse_row(_of_its_kind(cells, mapping.kind), decimal_mark, rates)
        if mapping.sum and _is_share(cells) and "/" not in cells["value"]:
            problems.append("`sum` cannot add shares or rates. Map their `cases` and `n` instead.")
        sheet = f"Sheet '{grid.sheet}': " if grid.sheet else ""
        row["remarks"] = [f"{sheet}Row {number}: {text}." for text in row.get("remarks", ())]
        row["is_excerpt"] = reading.layout == FACTSHEET and row["source"] == UNAIDS
        place = account.file + grid.place(number).removeprefix(grid.path.as_posix())
        row |= {"file": account.file, "place": place, "number": number}
        row |= {"months": cells.get("months", ""), "doubts": doubts.of(number, cells)}
        row |= {"excluded": "", "is_set_aside": False, "problems": problems}
        row["may_be_protected"] = mentions.about(number, row)
        is_plan = mapping.kind is Kind.PLAN and not _is_a_plans_own(cells)
        if why := f"it is {PLAN}, and not a result" if is_plan else cells.get("set_aside"):
            account.warnings[f"{account.file}: a row is not used if {why}."] = None
            row = set_aside(row, why) | {"problems": []}
        yield row


def _is_share(cells: dict[str, str]) -> bool:
    return UNITS.get(cells["indicator"]) in (PROPORTION, PER_THOUSAND)


def _is_a_plans_own(cells: dict[str, str]) -> bool:
    return cells["indicator"] in INDICATORS and INDICATORS[cells["indicator"]].is_plan


def _of_its_kind(cells: dict[str, str], kind: Kind | None) -> dict[str, str]:
    """A share in clinics' records is no sample, and a survey's total is no clinic's count."""
    is_check = (kind is Kind.COUNT and _is_share(cells)) or (
        kind is Kind.SURVEY and cells["indicator"] in CLINIC_COUNTS
    )
    mark = MODELLED if kind is Kind.ESTIMATE else NOT_FITTED if is_check else ""
    return cells | {"note": f"{mark}; {cells['note']}".removesuffix("; ")} if mark else cells


def _note_remarks(rows: list[Row], account: FileAccount) -> None:
    remarks = list(dict.fromkeys(remark for row in rows for remark in row.pop("remarks")))
    account.notes += remarks[:_REMARKS_NOTED]
    if len(remarks) > _REMARKS_NOTED:
        account.notes.append(f"{len(remarks) - _REMARKS_NOTED} more such remarks are in `note`.")


def _apply_confirmations(rows: list[Row], account: FileAccount, mapping: Mapping) -> None:
    """Leaves each row the doubts that are still open, each with its file and its quotation."""
    quoted = quotations(doubt for row in rows for doubt in row["doubts"])
    texts = dict.fromkeys(quoted.values())
    account.confirmed = [text for text in texts if is_confirmed(text, mapping.confirmed)]
    account.words |= dict.fromkeys(texts, "not understood")
    account.words |= dict.fromkeys(account.confirmed, "confirmed to change nothing")
    for text in (text for text in mapping.confirmed if not is_confirmed(text, list(texts))):
        account.notes.append(f'The confirmation of "{text}" has lapsed, or is not needed.')
    for row in rows:
        open_doubts = (doubt for doubt in row["doubts"] if quoted[doubt] not in account.confirmed)
        row["doubts"] = [(account.file, doubt, quoted[doubt]) for doubt in open_doubts]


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
