"""The forecast, impact and cost tables as one workbook."""

from pathlib import Path

import pandas as pd
import xlsxwriter

from corridor.files import replacing
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.wording import footer

_SHEETS = {
    "Forecast": "Each scenario, population, indicator and year. A proportion is a fraction of 1.",
    "Impact": "Infections and deaths averted against the baseline. A negative number means more.",
    "Costs": "Discounted totals against the baseline. A ratio is left empty where its sign would "
    "mislead; 'reading' says why. A break-even price is for one person for a year.",
    "Lifetime": "The same, counted to the end of life.",
    "Ledger": "Mean spending by programme and payer, in each year's dollars.",
    "Thresholds": "The incidence, per 1000 person-years, above which each PrEP product pays.",
    "Information": "What learning each group of inputs would be worth to each decision.",
    "Allocation": "The best split of each yearly budget. A negative budget is a cut.",
    "Allocation outcomes": "What each split achieves, and its gain over a proportional split.",
}
# A sheet holds little more, so a longer table goes on in another.
_MOST_ROWS = 1_000_000
# Text stays text, even where it looks like a formula, a number or a link.
_OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}


def write_workbook(findings: Findings, path: Path) -> None:
    tables = [
        findings.forecast,
        findings.impact.assign(unit="people"),
        findings.costs,
        *(findings.table(name.lower().replace(" ", "_")) for name in list(_SHEETS)[3:]),
    ]
    notes = [
        ("About", footer(findings)),
        ("Checks", findings.diagnostics["status"]),
        ("Intervals", "'lower' and 'upper' hold the central 95% of the posterior draws."),
        ("Populations", "They overlap, so do not add them up. 'fsw' is female sex workers."),
        *_SHEETS.items(),
        *((name, about["label"]) for name, about in findings.scenarios.items()),
    ]
    with replacing(path) as temporary, xlsxwriter.Workbook(temporary, _OPTIONS) as book:
        _write_sheet(book, "Notes", pd.DataFrame(notes, columns=["topic", "note"]))
        for name, table in zip(_SHEETS, tables, strict=True):
            for part, first in enumerate(range(0, max(1, len(table)), _MOST_ROWS), 1):
                own = name if part == 1 else f"{name} {part}"
                _write_sheet(book, own, table.iloc[first : first + _MOST_ROWS])


def _write_sheet(book: xlsxwriter.Workbook, name: str, table: pd.DataFrame) -> None:
    sheet, wrapped = book.add_worksheet(name), book.add_format({"text_wrap": True, "valign": "top"})
    for index, column in enumerate(table):
        longest = max(map(len, map(str, [column, *table[column].drop_duplicates().head(200)])))
        sheet.set_column(index, index, min(longest + 3, 100), wrapped if column == "note" else None)
    sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
    for row, cells in enumerate(table.astype(object).where(table.notna(), None).to_numpy(), 1):
        for column, cell in enumerate(cells):
            if cell is not None:
                (sheet.write_string if isinstance(cell, str) else sheet.write_number)(
                    row, column, cell
                )
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
