"""The ingest job, and its account of every file: what was taken, what was left, and why."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.errors import InputError
from corridor.base.files import csv_text, write_csv, write_json
from corridor.base.fingerprints import text_fingerprint
from corridor.base.progress import say, warn
from corridor.catalogue.observations import ADULT_AGES, COLUMNS
from corridor.catalogue.uses import Reason, Use
from corridor.config.schema import DataSettings
from corridor.ingest.checks.plausibility import ImplausibleValue, find_implausible_values
from corridor.ingest.checks.settings_in_data import check_sources
from corridor.ingest.evidence import (
    BY_COUNTY,
    DIGITS,
    FIGURES,
    FITTED,
    HISTORY,
    MEASURED,
    Evidence,
    years_of_spending,
)
from corridor.ingest.files.folder import CORRECTIONS, corrections_file, observation_files, ships
from corridor.ingest.files.prices import exchange_rates, price_index_rows
from corridor.ingest.selection.corrections import confirming_line
from corridor.ingest.selection.county_rows import is_local
from corridor.ingest.selection.revisions import REVISIONS, revision_table
from corridor.ingest.selection.roles import uses_in_words
from corridor.ingest.selection.uses import decide_uses
from corridor.ingest.tables import FileAccount, read_tables
from corridor.jobs.declaration import Task

_NEIGHBOURS, _WITHIN_YEARS, _FAR_FACTOR = 4, 5, 2
_WORDS_SHOWN = 200


def gather(settings: DataSettings) -> tuple[Evidence, dict[str, Any]]:
    folder = Path(settings.folder)
    intake = read_tables(
        observation_files(settings), corrections_file(folder), exchange_rates(settings)
    )
    warnings = list(check_sources(settings, intake.table))
    spent = years_of_spending(intake.table[intake.table["excluded"] == ""])
    prices = pd.DataFrame(price_index_rows(settings, max(spent, default=0)))
    rows = pd.concat([intake.table, prices]) if len(prices) else intake.table
    table, more = decide_uses(rows, settings)
    if slips := find_implausible_values(table, settings.estimate_sources):
        raise InputError.listing("data", list(_explained(slips, folder / CORRECTIONS)))
    warnings += [warning for account in intake.accounts for warning in account.warnings]
    warnings += more + [
        f"{account.file} has nothing that a model uses ({account.layout}), and is passed over."
        for account in intake.accounts
        if account.is_passed_over
    ]
    by_file = dict(iter(table.groupby("file")))
    report = {
        "files": [_file_report(a, by_file.get(a.file, table[:0])) for a in intake.accounts],
        "warnings": warnings,
        "far_from_neighbours": list(
            _far_values(table[~table["use"].isin([Use.UNUSED, Use.COUNTY])])
        ),
    }
    return Evidence(table[[*COLUMNS, "file"]].assign(use=uses_in_words(table))), report


def write_evidence(task: Task) -> None:
    evidence, report = gather(task.settings)
    evidence.write(task.file("observations.csv"))
    evidence.as_fitted().write(task.file(FITTED))
    evidence.as_measured(task.settings.estimate_sources).write(task.file(MEASURED))
    Evidence(evidence.table[~is_local(evidence.table)]).as_input().write(task.file(HISTORY))
    evidence.for_counties().write(task.file(BY_COUNTY))
    figures = evidence.figures()
    write_csv(task.file(FIGURES), figures, DIGITS)
    write_csv(task.file(REVISIONS), revision_table(figures, task.settings.estimate_sources))
    content = text_fingerprint(csv_text(figures, DIGITS) + str(report["warnings"]))
    write_json(task.file("data_report.json"), report | {"figures": content})
    tell(evidence, report)


def tell(evidence: Evidence, report: dict[str, Any]) -> None:
    for file in report["files"]:
        uses = ", ".join(f"{count} {use}" for use, count in file["counts"].items())
        say("\n    ".join([f"{file['file']} ({file['layout']}): {uses}", *file["notes"]]))
    for warning in report["warnings"]:
        warn(f"{warning}")
    # The shipped tables have been checked against their sources; the data report lists theirs.
    for far in (far for far in report["far_from_neighbours"] if not ships(far["file"])):
        warn(f"{far['place']}: {far['value']:g} is far from its neighbours, {far['near']}.")
    say(evidence.summary())


def _explained(slips: list[ImplausibleValue], corrections: Path) -> Iterator[str]:
    for slip in slips:
        line = confirming_line(corrections, slip.row, whole_release=slip.is_of_release)
        yield f"{slip.row.place}: {slip.problem} If it is right as it stands, {line}"


def _file_report(account: FileAccount, rows: pd.DataFrame) -> dict[str, Any]:
    # A repeat's reason names its own twin, which would give each row a line to itself.
    twins = rows["detail"].str.replace(r", (sheet|row) .*", "", regex=True)
    shown = rows.assign(detail=rows["detail"].mask(rows["reason"] == Reason.REPEAT, twins))
    uses = pd.Series(uses_in_words(shown), rows.index, str, "use")
    series = rows.groupby([uses, "indicator", "population", "age", "source", "release"])["year"]
    return {
        "file": account.file,
        "sha256": account.sha256,
        "layout": account.layout,
        "counts": rows["use"].map(str).value_counts().to_dict(),
        "series": series.agg(rows="size", first="min", last="max").reset_index().to_dict("records"),
        "left": dict(account.left),
        "other_series": list(account.other_series),
        "notes": account.notes,
        "words": {} if ships(account.file) else dict(islice(account.words.items(), _WORDS_SHOWN)),
    }


def _far_values(rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Values over twice the highest, or under half the lowest, of those nearest in time."""
    ages = rows["age"].mask(
        rows["age"].isin(ADULT_AGES) & (rows["indicator"] != "population_size"), ""
    )
    valued = rows[rows["value"] > 0]
    for _, series in valued.sort_values("year").groupby(["indicator", "population", ages]):
        years, values = series["year"].to_numpy(), series["value"].to_numpy()
        for index, row in enumerate(series.itertuples()):
            around = range(max(0, index - _NEIGHBOURS), min(len(years), index + _NEIGHBOURS + 1))
            others = [i for i in around if i != index and abs(years[i] - row.year) <= _WITHIN_YEARS]
            near = values[sorted(others, key=lambda i: abs(years[i] - row.year))[:_NEIGHBOURS]]
            if (
                len(near) > 1
                and not near.min() / _FAR_FACTOR <= row.value <= np.max(near) * _FAR_FACTOR
            ):
                about = {
                    name: getattr(row, name)
                    for name in ("place", "file", "indicator", "population", "year", "value")
                }
                yield about | {"near": f"{near.min():g} to {near.max():g}"}
