"""Reads every data file into one table, or reports every fault in them at once."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.errors import InputError
from corridor.ingest.cells import find_decimal_mark
from corridor.ingest.delimited import read_sheet
from corridor.ingest.rows import parse_row
from corridor.ingest.vocabulary import COLUMNS, NUMBER_COLUMNS

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


def read_tables(paths: Sequence[Path]) -> pd.DataFrame:
    """The observation columns, with the `file` and `row` that each came from."""
    observations: list[dict[str, Any]] = []
    faults: list[str] = []
    for path in paths:
        try:
            observations += _read_table(path, faults)
        except InputError as error:
            faults.append(str(error))
    if faults:
        raise InputError.listing("data", faults)
    return pd.DataFrame(observations, columns=[*COLUMNS, "file", "row"]).astype({"year": int})


def _read_table(path: Path, faults: list[str]) -> list[dict[str, Any]]:
    if path.suffix.casefold() not in TEXT_SUFFIXES:
        raise InputError(
            f"{path}: only {', '.join(TEXT_SUFFIXES)} files are read. "
            "Save it as CSV, or move it out of the data folder."
        )
    sheet = read_sheet(path)
    faults += sheet.faults
    numbers = (cells[name] for cells in sheet.rows.values() for name in NUMBER_COLUMNS)
    decimal_mark = find_decimal_mark(numbers, sheet.separator)
    observations = []
    for line, cells in sheet.rows.items():
        row, problems = parse_row(cells, decimal_mark)
        faults += [f"{path}, row {line}: {problem}" for problem in problems]
        observations.append({**row, "file": path.as_posix(), "row": line})
    return observations
