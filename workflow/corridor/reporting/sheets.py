"""Tables as the sheets of an Excel file. Text stays text, whatever it looks like."""

import io
import math
import re
from collections.abc import Iterator, Mapping
from html import escape
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name, xl_range

from corridor.files import replacing

_ROWS_AT_ONCE = 20_000
_END_OF_ROWS = b"</sheetData>"
# Excel spells a control character as _x0001_, so text that already looks so is escaped too.
_TO_SPELL = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")


def write_sheets(path: Path, notes: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> None:
    """XlsxWriter lays out the book. It is ten times slower at rows, so they are put in after."""
    layout = io.BytesIO()
    with xlsxwriter.Workbook(layout, {"in_memory": True}) as book:
        sheet = _headed_sheet(book, "Notes", notes)
        for row, cells in enumerate(notes.to_numpy(), 1):
            for column, text in enumerate(cells):
                sheet.write_string(row, column, text)
        for name, table in tables.items():
            _headed_sheet(book, name, table)
    to_fill = {f"xl/worksheets/sheet{n}.xml": table for n, table in enumerate(tables.values(), 2)}
    with (
        replacing(path) as temporary,
        ZipFile(layout) as empty,
        ZipFile(temporary, "w", ZIP_DEFLATED, compresslevel=3) as full,
    ):
        for name in empty.namelist():
            content = empty.read(name)
            with full.open(name, "w") as file:
                file.writelines(_filled(content, to_fill[name]) if name in to_fill else [content])


def _headed_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> Any:
    sheet, wrapped = book.add_worksheet(name), book.add_format({"text_wrap": True, "valign": "top"})
    for index, column in enumerate(table):
        longest = max(map(len, map(str, [column, *table[column].drop_duplicates().head(200)])))
        sheet.set_column(index, index, min(longest + 3, 100), wrapped if column == "note" else None)
        sheet.write_string(0, index, column, book.add_format({"bold": True}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    return sheet


def _filled(sheet: bytes, table: pd.DataFrame) -> Iterator[bytes]:
    start, end = sheet.split(_END_OF_ROWS)
    extent = xl_range(0, 0, len(table), len(table.columns) - 1)
    yield re.sub(rb'(?<=<dimension ref=")[^"]*', extent.encode(), start)
    for first in range(0, len(table), _ROWS_AT_ONCE):
        part = table.iloc[first : first + _ROWS_AT_ONCE]
        rows = [str(first + 2 + index) for index in range(len(part))]
        cells = [_cells(part[name], xl_col_to_name(at), rows) for at, name in enumerate(part)]
        starts, ends = [f'<row r="{row}">' for row in rows], ["</row>"] * len(rows)
        yield "".join(map("".join, zip(starts, *cells, ends, strict=True))).encode()
    yield _END_OF_ROWS + end


def _cells(column: pd.Series, letter: str, rows: list[str]) -> list[str]:
    codes, values = pd.factorize(column)
    # A missing value has the code -1, and no cell.
    contents = [*map(_content, values.tolist())]
    return [
        f'<c r="{letter}{row}"{contents[code]}</c>' if code >= 0 else ""
        for row, code in zip(rows, codes.tolist(), strict=True)
    ]


def _content(value: Any) -> str:
    if not isinstance(value, str) and math.isfinite(value):
        return f"><v>{value:.16G}</v>"
    text = _TO_SPELL.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(str(value), quote=False))
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
