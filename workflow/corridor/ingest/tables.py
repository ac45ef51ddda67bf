"""Reads every data file into one table, or reports every fault in them at once."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.catalogue.observations import COLUMNS, SERIES
from corridor.catalogue.uses import Reason, Use
from corridor.config.project import shipped_settings
from corridor.config.schema import DataSettings
from corridor.ingest import withholding
from corridor.ingest.accounts import FileAccount
from corridor.ingest.checks.confirmations import Doubt, explanation
from corridor.ingest.checks.doubts import SOURCE
from corridor.ingest.checks.protected_groups import is_ours
from corridor.ingest.checks.protected_mentions import file_speaks, name_or_mapping_speaks
from corridor.ingest.files.folder import DataFile, ships
from corridor.ingest.files.grid import LayoutError
from corridor.ingest.files.prices import Rates
from corridor.ingest.layouts.drafts import draft_for
from corridor.ingest.one_file import read_file as _read_file
from corridor.ingest.selection.corrections import apply_corrections
from corridor.ingest.selection.uses import decide_uses
from corridor.ingest.selection.whole_years import as_years
from corridor.ingest.text.figures import FIGURES
from corridor.upgrading.copied_tables import row_mark

_IF_SO = (
    "If such words change what a figure is, say that in its row, or give the file a mapping; see "
    "docs/data.md. If they change nothing"
)


@dataclass(frozen=True)
class Intake:
    # The observation columns, with `file`, `place`, `excluded` (why, or ''), `is_set_aside` if
    # that was no correction, `is_excerpt`, for a row that its publisher gives as one year out of
    # a series, and `doubted`, its key in `doubts`.
    table: pd.DataFrame
    accounts: list[FileAccount]
    # The words beside a row that are neither understood nor confirmed: each one's file, the doubt
    # and its quotation.
    doubts: dict[int, list[tuple[str, Doubt, str]]] = field(default_factory=dict, repr=False)
    # What was kept back of the files that speak of a protected group.
    withheld: set[str] = field(default_factory=set, repr=False)

    def unconfirmed(
        self, rows: pd.DataFrame, settings: DataSettings
    ) -> Iterator[tuple[FileAccount, str]]:
        """Each file with such words beside a figure that counts, and its fault. `rows` have their
        uses. A replaced figure is fitted in the backtests, and which of a county's figures is
        taken can turn on the very words in doubt."""
        counts = rows["use"].isin([Use.TARGET, Use.INPUT, Use.COUNTY])
        counts |= rows["reason"].isin([Reason.POOLED, Reason.REPLACED, Reason.COUNTY_MODEL])
        by_file: dict[str, dict[Doubt, str]] = defaultdict(dict)
        for row in rows[counts & rows["doubted"].isin(list(self.doubts))].itertuples():
            for file, doubt, quotation in self.doubts[row.doubted]:
                if not (doubt.heading == SOURCE and row.source in settings.estimate_sources):
                    by_file[file][doubt] = quotation
        for account in self.accounts:
            own = account.private or account
            if doubts := by_file.get(own.file):
                yield account, explanation(own.path, own.file, doubts, own.confirmed, _IF_SO)


def read_tables(
    paths: Sequence[Path | DataFile],
    corrections: Path | None = None,
    rates: Rates | None = None,
    *,
    any_country: bool = False,
    excused: Collection[str] = (),
) -> Intake:
    """As if they were a project's only data. `excused` are the checksums of the files whose words
    are warned of, and stop nothing."""
    intake = read_files(paths, corrections, rates, any_country=any_country, excused=excused)
    if intake.doubts:
        settings = DataSettings.model_validate(shipped_settings()["data"])
        found = intake.unconfirmed(decide_uses(intake.table, settings)[0], settings)
        if faults := [text for account, text in found if not account.excuse(text, excused)]:
            raise withholding.listing(faults, intake.accounts)
    return intake


def read_files(
    paths: Sequence[Path | DataFile],
    corrections: Path | None,
    rates: Rates | None,
    *,
    any_country: bool = False,
    excused: Collection[str] = (),
) -> Intake:
    """Its doubts are left to the caller, who knows which rows count."""
    rows: list[dict[str, Any]] = []
    faults: list[str] = []
    files = [DataFile(p.as_posix(), p) if isinstance(p, Path) else p for p in paths]
    accounts = [FileAccount(file.name) for file in files]
    for file, account in zip(files, accounts, strict=True):
        rows += _rows_of(file, account, faults, rates, any_country)
    by_name = {account.file: account for account in accounts}

    def warn(row: dict[str, Any], text: str) -> None:
        if not ships(row["file"]):
            by_name[row["file"]].warnings[f"{row['file']}: {text}."] = None

    rows = [row for row in rows if row["problems"]] + list(
        as_years([row for row in rows if not row["problems"]], warn)
    )
    withholding.note_stand_ins(rows, accounts)
    if corrections:
        faults += apply_corrections(corrections, rows, rates)
    faults += [f"{row['place']}: {problem}" for row in rows for problem in row["problems"]]
    rows = withholding.without_mistaken(rows, accounts, faults, excused)
    if faults:
        raise withholding.listing(faults, accounts)
    withheld = (
        withholding.withheld_texts(rows, accounts) if any(a.is_guarded for a in accounts) else set()
    )
    rows = list(withholding.published_rows(rows, accounts))
    doubts = {key: row["doubts"] for key, row in enumerate(rows, 1) if row["doubts"]}
    flags = ("is_excerpt", "is_set_aside")
    table = pd.DataFrame(rows, columns=[*COLUMNS, "file", "place", "excluded", *flags])
    table["doubted"] = [key * (key in doubts) for key in range(1, len(rows) + 1)]
    # A row that was excluded for its unreadable year has nothing left to show.
    kinds = {"year": int} | dict.fromkeys(flags, bool) | dict.fromkeys((*FIGURES, "n"), float)
    published = [*map(withholding.published_account, accounts)]
    return Intake(table.dropna(subset="year").astype(kinds), published, doubts, withheld)


def mark(row: dict[str, Any]) -> str:
    return row_mark(*(row[name] for name in (*SERIES, "year", "release")))


def _rows_of(
    file: DataFile, account: FileAccount, faults: list[str], rates: Rates | None, any_country: bool
) -> list[dict[str, Any]]:
    rows, is_users = [], not is_ours(file.name)
    try:
        rows = _read_file(file.path, account, faults, rates, any_country)
    except InputError as error:
        faults.append(str(error) + (draft_for(file.path) if isinstance(error, LayoutError) else ""))
        account.is_guarded |= is_users and file_speaks(file.path)
    except OSError as error:
        faults.append(f"{file.name}: {error.strerror}. Check that it is there and readable.")
    account.path = file.path
    account.is_guarded |= is_users and name_or_mapping_speaks(file.path, file.name)
    return [row for row in rows if not file.overruled or mark(row) not in file.overruled]
