"""The ingest job, and its account of every file: what was taken, what was left, and why."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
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
from corridor.ingest.checks.confirmations import UNCONFIRMED, used_unconfirmed
from corridor.ingest.checks.plausibility import ImplausibleValue, find_implausible_values
from corridor.ingest.checks.protected_groups import PrivateError
from corridor.ingest.checks.settings_in_data import check_sources
from corridor.ingest.checks.sizes import impossible_cascades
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
from corridor.ingest.tables import FileAccount, Intake, read_files
from corridor.ingest.withholding import listing, with_own_names
from corridor.jobs.declaration import Task

_NEIGHBOURS, _WITHIN_YEARS, _FAR_FACTOR = 4, 5, 2
_WORDS_SHOWN, _REASONS_GIVEN = 200, 3
_SERIES = ("use", "indicator", "population", "age", "source", "release")


def gather(settings: DataSettings) -> tuple[Evidence, dict[str, Any]]:
    evidence, report, _ = examine(settings, Path("results"))
    return evidence, report


def intake_of(settings: DataSettings, excused: Collection[str]) -> Intake:
    corrections, rates = corrections_file(Path(settings.folder)), exchange_rates(settings)
    return read_files(observation_files(settings), corrections, rates, excused=excused)


def examine(settings: DataSettings, results: Path) -> tuple[Evidence, dict[str, Any], Intake]:
    """The first two may be published. The last also holds what may not."""
    excused = used_unconfirmed(results)
    intake = intake_of(settings, excused)
    warnings = list(check_sources(settings, intake.table))
    table, more = _with_uses(intake, settings)
    if faults := _faults(intake, table, settings, excused):
        raise listing(faults, intake.accounts, most=50)
    warnings += [warning for account in intake.accounts for warning in account.warnings]
    warnings += more + [_passed_over(a) for a in intake.accounts if a.is_passed_over]
    by_file = dict(iter(table.groupby("file")))
    files = [_file_report(a, by_file.get(a.file, table[:0])) for a in intake.accounts]
    evidence = _evidence(table)
    # A new release follows from these too, so that it holds the confirmations and a cleaned name.
    said = [(a.private or a).confirmed for a in intake.accounts]
    said += [[a.private.file] for a in intake.accounts if a.private]
    report = {
        "files": files,
        # A file that adds nothing is warned of, and is no reason for a release.
        "warnings": [*warnings, *filter(None, map(_why_unused, files))],
        "far_from_neighbours": list(
            _far_values(table[~table["use"].isin([Use.UNUSED, Use.COUNTY])])
        ),
        UNCONFIRMED: sorted(account.sha256 for account in intake.accounts if account.is_excused),
        "figures": text_fingerprint(
            csv_text(evidence.figures(), DIGITS) + str([warnings, sorted(filter(None, said))])
        ),
    }
    return evidence, report, intake


def unchecked_evidence(settings: DataSettings) -> Evidence:
    """Sooner than `gather`, since no figure is set against the others. Never fit to it."""
    intake = intake_of(settings, used_unconfirmed(Path("results")))
    return _evidence(_with_uses(intake, settings)[0])


def _with_uses(intake: Intake, settings: DataSettings) -> tuple[pd.DataFrame, list[str]]:
    spent = years_of_spending(intake.table[intake.table["excluded"] == ""])
    prices = pd.DataFrame(price_index_rows(settings, max(spent, default=0)))
    rows = pd.concat([intake.table, prices]) if len(prices) else intake.table
    try:
        return decide_uses(rows, settings)
    except InputError as error:
        raise with_own_names(error, intake.accounts) from error


def _evidence(table: pd.DataFrame) -> Evidence:
    return Evidence(table[[*COLUMNS, "file"]].assign(use=uses_in_words(table)))


def _faults(
    intake: Intake, table: pd.DataFrame, settings: DataSettings, excused: Collection[str]
) -> list[str]:
    corrections = Path(settings.folder) / CORRECTIONS
    by_name = {account.file: account for account in intake.accounts}
    excusable = list(intake.unconfirmed(table, settings))
    for row, problem in impossible_cascades(table, settings.estimate_sources):
        excusable.append(
            (by_name[row.file], _explained(ImplausibleValue(row, problem), corrections))
        )
    faults = [text for account, text in excusable if not account.excuse(text, excused)]
    slips = find_implausible_values(table, settings.estimate_sources)
    return faults + [_explained(slip, corrections) for slip in slips]


def _passed_over(account: FileAccount) -> str:
    lead = f"{account.file} has nothing that a model uses ({account.layout}), and is passed over."
    return " ".join([lead, *account.what_was_left()])


def _why_unused(file: dict[str, Any]) -> str:
    if ships(file["file"]) or file["is_passed_over"] or file["counts"].keys() - {Use.UNUSED}:
        return ""
    reasons = Counter(file["left"])
    for series in file["series"]:
        reasons[series["use"].partition(": ")[2]] += series["rows"]
    why = "; ".join(f"{reason} ({count})" for reason, count in reasons.most_common(_REASONS_GIVEN))
    return f"{file['file']}: no row of it is used: {why}."


def write_evidence(task: Task) -> None:
    try:
        evidence, report, _ = examine(task.settings, task.results)
    except PrivateError as error:
        raise InputError(error.for_logs) from None
    evidence.write(task.file("observations.csv"))
    evidence.as_fitted().write(task.file(FITTED))
    evidence.as_measured(task.settings.estimate_sources).write(task.file(MEASURED))
    Evidence(evidence.table[~is_local(evidence.table)]).as_input().write(task.file(HISTORY))
    evidence.for_counties().write(task.file(BY_COUNTY))
    figures = evidence.figures()
    write_csv(task.file(FIGURES), figures, DIGITS)
    write_csv(task.file(REVISIONS), revision_table(figures, task.settings.estimate_sources))
    write_json(task.file("data_report.json"), report)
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


def _explained(slip: ImplausibleValue, corrections: Path) -> str:
    line = confirming_line(corrections, slip.row, whole_release=slip.is_of_release)
    return f"{slip.row.place}: {slip.problem} If it is right as it stands, {line}"


def _file_report(account: FileAccount, rows: pd.DataFrame) -> dict[str, Any]:
    # A repeat's reason names its own twin, which would give each row a line to itself.
    twins = rows["detail"].str.replace(r", (sheet|row) .*", "", regex=True)
    shown = rows.assign(detail=rows["detail"].mask(rows["reason"] == Reason.REPEAT, twins))
    years = defaultdict(list)
    for *series, year in zip(
        uses_in_words(shown), *(rows[name] for name in _SERIES[1:]), rows["year"], strict=True
    ):
        years[tuple(series)].append(year)
    return {
        "file": account.file,
        "sha256": account.sha256,
        "layout": account.layout,
        "is_passed_over": account.is_passed_over,
        "confirmed": account.confirmed,
        "counts": rows["use"].map(str).value_counts().to_dict(),
        "series": [
            dict(zip(_SERIES, series, strict=True), rows=len(own), first=min(own), last=max(own))
            for series, own in sorted(years.items())
        ],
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
    valued = valued.assign(ages=ages).sort_values("year")
    listed = list(valued.itertuples())
    for _, places in sorted(valued.groupby(["indicator", "population", "ages"]).indices.items()):
        years, values = (valued[name].to_numpy()[places] for name in ("year", "value"))
        for index, row in enumerate(listed[at] for at in places):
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
