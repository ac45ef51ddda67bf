"""Tables as the sheets of an Excel file. Text stays text, whatever it looks like."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter

from corridor.base.files import replacing


def write_sheets(
    path: Path,
    notes: pd.DataFrame,
    tables: Mapping[str, pd.DataFrame],
    *,
    is_for_people: bool = False,
) -> None:
    """For people, numbers are whole and have commas, and each sheet prints one page wide."""
    options = {"constant_memory": True}
    with replacing(path) as temporary, xlsxwriter.Workbook(temporary, options) as book:
        commas = book.add_format({"num_format": "#,##0"})
        for name, table in {"Notes": notes, **tables}.items():
            sheet = _headed_sheet(book, name, table)
            looks = [
                commas if is_for_people and not _is_a_year(heading) else None for heading in table
            ]
            if is_for_people:
                sheet.set_landscape()
                sheet.fit_to_pages(1, 0)
                sheet.repeat_rows(0)
            for row, cells in enumerate(table.itertuples(index=False), 1):
                for column, cell in enumerate(cells):
                    if isinstance(cell, int | float) and math.isfinite(cell):
                        sheet.write_number(row, column, cell, looks[column])
                    elif not pd.isna(cell):
                        sheet.write_string(row, column, str(cell))


def _headed_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> Any:
    sheet, wrapped = book.add_worksheet(name), book.add_format({"text_wrap": True, "valign": "top"})
    for index, column in enumerate(table):
        longest = max(map(len, map(str, [column, *table[column].drop_duplicates().head(200)])))
        sheet.set_column(index, index, min(longest + 3, 100), wrapped if column == "note" else None)
        sheet.write_string(0, index, column, book.add_format({"bold": True}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    return sheet


def _is_a_year(heading: str) -> bool:
    return heading.casefold().endswith("year")
