"""The sheets of an xlsx workbook, read by calamine once its size is known to be safe."""

import lzma
import re
import struct
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from corridor.base.errors import InputError
from corridor.ingest.files.grid import Grid, Row, Stored, too_large

MOST_BYTES = 80_000_000
MOST_UNPACKED_BYTES = 800_000_000
# calamine holds the whole rectangle from A1, so one stray cell far away can exhaust memory.
MOST_CELLS = 30_000_000

ZIP_MARK, OFFICE_97_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s([^<>]*[^<>/])>")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_ERROR_TYPE = re.compile(rb"""\bt=["']e["']""")
_CONTENT = re.compile(
    rb"\s*(<(?:\w+:)?f\b[^<>]*(?:/>|>[^<]*</(?:\w+:)?f>))?\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_HIDDEN_ROW = re.compile(
    rb"""<(?:\w+:)?row\s(?=[^<>]*\bhidden=["'](?:1|true))[^<>]*?\br=["'](\d+)"""
)
_BUILT_IN_PERCENT = {"9", "10"}
# Each way of packing has its own error: bzip2's is an OSError, and a password's a RuntimeError.
ZIP_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error),
    *(EOFError, OSError, RuntimeError, ValueError),
)
_DAMAGE = (*ZIP_DAMAGE, ElementTree.ParseError, CalamineError, LookupError, StopIteration)


@dataclass(frozen=True)
class _Survey:
    """What calamine does not tell of a sheet. A cell is given by its row and column, from 1."""

    percent: set[tuple[int, int]]
    errors: dict[tuple[int, int], str]
    hidden_rows: frozenset[int]

    def restore_errors(self, rows: list[list[Any]]) -> None:
        """calamine gives them as empty cells."""
        for (row, column), error in self.errors.items():
            rows.extend([] for _ in range(row - len(rows)))
            rows[row - 1].extend([""] * (column - len(rows[row - 1])))
            rows[row - 1][column - 1] = error


def workbook_grids(path: Path) -> Iterator[Grid]:
    if path.stat().st_size > MOST_BYTES:
        raise too_large(path, f"it is over {MOST_BYTES // 10**6} MB")
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise too_large(path, f"it unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB")
            styles = _percent_styles(archive)
            surveys = {
                name: _survey(path, name, archive.read(part), styles)
                for name, part in _sheet_parts(archive).items()
            }
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        shown = {s.name for s in workbook.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
        for name, survey in surveys.items():
            if name not in shown:
                yield Grid(path, name, lambda: iter(()), is_hidden=True)
                continue
            sheet = workbook.get_sheet_by_name(name)
            rows = sheet.to_python(skip_empty_area=False)
            survey.restore_errors(rows)
            yield Grid(
                path,
                name,
                partial(_as_text, rows, survey.percent),
                hidden_rows=survey.hidden_rows,
                merged=_merged(rows, sheet.merged_cell_ranges or []),
            )
    except _DAMAGE as error:
        raise InputError(
            f"{path}: this is not a whole xlsx workbook. Copy it again if it was cut short; "
            "unpack it if it is a zip archive; or open it and save it as xlsx."
        ) from error


def old_workbook_grids(path: Path) -> Iterator[Grid]:
    """The .xls format cannot hold more cells than our limit."""
    if path.stat().st_size > MOST_BYTES:
        raise too_large(path, f"it is over {MOST_BYTES // 10**6} MB")
    try:
        with path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        for sheet in workbook.sheets_metadata:
            rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            is_hidden, source = (
                sheet.visible != SheetVisibleEnum.Visible,
                partial(_as_text, rows, set()),
            )
            yield Grid(path, sheet.name, source, is_hidden=is_hidden, hides_formats=True)
    except (KeyboardInterrupt, GeneratorExit):
        raise
    # On a damaged file calamine may panic, which is no Exception.
    except BaseException as error:
        raise InputError(
            f"{path}: this workbook is password-protected, or is a damaged .xls. "
            "Open it, and save it as xlsx with no password."
        ) from error


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        if "chartsheet" not in target:
            parts[sheet.attrib["name"]] = target[1:] if target[0] == "/" else f"xl/{target}"
    return parts


def _percent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT | {
        found.get("numFmtId")
        for found in styles.iterfind(".//{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", found.get("formatCode", ""))
    }
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % index for index, style in cell_styles if style.get("numFmtId") in formats}


def _survey(path: Path, sheet: str, xml: bytes, styles: set[bytes]) -> _Survey:
    """Refuses a sheet that spans too many cells."""
    percent, errors, last_row, last_column = set(), {}, 0, b""
    for cell in _FILLED_CELL.finditer(xml):
        if address := _ADDRESS.search(cell[1]):
            letters, row = address[1], int(address[2])
            last_row = max(last_row, row)
            if (len(letters), letters) > (len(last_column), last_column):
                last_column = letters
            if styles and (style := _STYLE.search(cell[1])) and style[1] in styles:
                percent.add((row, _column_number(letters)))
            if error := _error_in(cell):
                errors[row, _column_number(letters)] = error
    if last_row * _column_number(last_column) > MOST_CELLS:
        raise too_large(path, f"sheet '{sheet}' reaches to {last_column.decode()}{last_row}")
    hidden = [] if b"filterColumn" in xml else _HIDDEN_ROW.findall(xml)
    return _Survey(percent, errors, frozenset(map(int, hidden)))


def _error_in(cell: re.Match[bytes]) -> str:
    content = _CONTENT.match(cell.string, cell.end())
    formula, value = content.groups() if content else (None, None)
    if _ERROR_TYPE.search(cell[1]):
        return (value or b"#VALUE!").decode(errors="replace")
    # A program can write a formula that no spreadsheet has yet worked out.
    return "#UNCALCULATED" if formula and not value and b"str" not in cell[1] else ""


def _merged(rows: list[list[Any]], ranges: list) -> dict[int, list[tuple[int, int, str]]]:
    merged = defaultdict(list)
    for (top, left), (bottom, _) in ranges:
        if top < len(rows) and left < len(rows[top]):
            merged[left].append((top + 1, bottom + 1, _shown(rows[top][left], is_percent=False)))
    return merged


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))


def _as_text(rows: list[list[Any]], percent: set[tuple[int, int]]) -> Iterator[Row]:
    for row, cells in enumerate(rows, 1):
        yield row, [_shown(cell, (row, column) in percent) for column, cell in enumerate(cells, 1)]


def _shown(cell: Any, is_percent: bool) -> str:
    """As its user saw it: 4.9% is stored as 0.049, which a unit of 'percent' would shrink again."""
    if isinstance(cell, str | bool):
        return str(cell)
    if isinstance(cell, int | float):
        return Stored(f"{Decimal(f'{cell:.15g}') * 100}%" if is_percent else f"{cell:.15g}")
    return cell.isoformat()[:10] if isinstance(cell, date) else str(cell)
