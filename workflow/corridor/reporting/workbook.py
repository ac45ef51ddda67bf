"""The forecast, impact and cost tables as one workbook."""

from pathlib import Path

import pandas as pd

from corridor.catalogue.tables import TABLES
from corridor.reporting.results import RunResults
from corridor.reporting.sheets import write_sheets

_SHOWN = (
    *("verdicts", "priorities", "forecast", "impact", "costs", "lifetime", "ledger", "thresholds"),
    *("information", "allocation", "allocation_outcomes", "expected", "outcomes", "futures"),
    *("tipping_points", "regret", "future_splits", "replacements", "budget_today", "payers"),
    *("reconciliation", "counties/expected_impact", "counties/verdicts", "counties/allocation"),
)
# A sheet holds little more, so a longer table goes on in another.
_MOST_ROWS = 1_000_000


def write_workbook(findings: RunResults, path: Path) -> None:
    sheets = {
        name.replace("counties/", "county ").replace("_", " ").capitalize(): name for name in _SHOWN
    }
    tables = {sheet: findings.table(name) for sheet, name in sheets.items()}
    tables["Impact"] = tables["Impact"].assign(unit="people")
    notes = [
        (
            "About",
            f"This is a model's projection, not an official estimate. Run {findings.run['id']}.",
        ),
        ("Checks", findings.diagnostics["status"]),
        ("Intervals", "'lower' and 'upper' hold the central 95% of the posterior draws."),
        ("Populations", "They overlap, so do not add them up. 'fsw' is female sex workers."),
        *(
            (sheet, TABLES[f"{name}.csv" if "/" in name else f"{{model}}/{name}.csv"].holds)
            for sheet, name in sheets.items()
        ),
        *((name, about["label"]) for name, about in findings.scenarios.items()),
    ]
    parts = {
        name if part == 1 else f"{name} {part}": table.iloc[first : first + _MOST_ROWS]
        for name, table in tables.items()
        for part, first in enumerate(range(0, max(1, len(table)), _MOST_ROWS), 1)
    }
    write_sheets(path, pd.DataFrame(notes, columns=["topic", "note"]), parts)
