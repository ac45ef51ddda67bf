"""The forecast, impact and cost tables as one workbook."""

from pathlib import Path

import pandas as pd

from corridor.catalogue.tables import TABLES
from corridor.reporting.briefs.findings import Findings
from corridor.reporting.briefs.wording import footer
from corridor.reporting.sheets import write_sheets

_SHOWN = (
    *("forecast", "impact", "costs", "lifetime", "ledger", "thresholds", "information"),
    *("allocation", "allocation_outcomes", "expected", "outcomes", "futures", "tipping_points"),
    *("regret", "future_splits", "replacements", "budget_today", "payers", "reconciliation"),
)
# A sheet holds little more, so a longer table goes on in another.
_MOST_ROWS = 1_000_000


def write_workbook(findings: Findings, path: Path) -> None:
    sheets = {name.replace("_", " ").capitalize(): name for name in _SHOWN}
    tables = {sheet: findings.table(name) for sheet, name in sheets.items()}
    tables["Impact"] = findings.impact.assign(unit="people")
    notes = [
        ("About", footer(findings)),
        ("Checks", findings.diagnostics["status"]),
        ("Intervals", "'lower' and 'upper' hold the central 95% of the posterior draws."),
        ("Populations", "They overlap, so do not add them up. 'fsw' is female sex workers."),
        *((sheet, TABLES[f"{{model}}/{name}.csv"].holds) for sheet, name in sheets.items()),
        *((name, about["label"]) for name, about in findings.scenarios.items()),
    ]
    parts = {
        name if part == 1 else f"{name} {part}": table.iloc[first : first + _MOST_ROWS]
        for name, table in tables.items()
        for part, first in enumerate(range(0, max(1, len(table)), _MOST_ROWS), 1)
    }
    write_sheets(path, pd.DataFrame(notes, columns=["topic", "note"]), parts)
