"""Takes from the rows, the accounts and the messages whatever could place a protected group."""

from collections.abc import Collection, Iterator, Sequence
from pathlib import PurePosixPath

from corridor.base.errors import InputError
from corridor.ingest.accounts import FileAccount, has_warnings
from corridor.ingest.checks.protected_groups import (
    WHY,
    WITHHELD,
    PrivateError,
    Row,
    as_published,
    is_protected,
    row_speaks,
    stand_ins,
)
from corridor.ingest.files.folder import withheld_name
from corridor.ingest.text.names import part_of_kenya_in
from corridor.ingest.text.protected import speaks_of_protected
from corridor.populations.declaration import NATIONAL_POPULATIONS

_FREE_TEXT, _TELLING_WORDS = ("source", "area", "note"), 3
_MISTAKEN = "a row for a place that may be of a protected group"


def without_mistaken(
    rows: list[Row], accounts: Sequence[FileAccount], faults: list[str], excused: Collection[str]
) -> list[Row]:
    """A row that is read as everybody in a place, and may be of such a group, is never taken."""
    by_name, kept = {account.file: account for account in accounts}, []
    for row in rows:
        account, words = by_name[row["file"]], row["may_be_protected"]
        if not (words and row["population"] in NATIONAL_POPULATIONS):
            kept.append(row)
            continue
        problem = (
            f'{account.file}: "{words}" speaks of a group that is never shown by place, but its '
            f"rows are read as all {row['population']} of a place, and cannot be used so. Give "
            "them a column 'population', with msm or pwid, or with the group's name if no model "
            "has it. If they are for everybody, take those words out of the file."
        )
        account.left[_MISTAKEN] += 1
        if not (row["excluded"] or account.excuse(problem, excused)):
            faults.append(problem)
    return kept


def note_stand_ins(rows: list[Row], accounts: Sequence[FileAccount]) -> None:
    """Before the corrections, which may name a row by either its own labels or these."""
    names = {a.file: withheld_name(a.sha256) for a in accounts if a.is_guarded}
    for at, labels in stand_ins(rows, names).items():
        row = rows[at]
        row["published"] = labels
        if name := names.get(row["file"]):
            row["published"] |= {"file": name, "place": f"{name}, row {row['number']}"}


def published_rows(rows: list[Row], accounts: Sequence[FileAccount]) -> Iterator[Row]:
    by_name = {account.file: account for account in accounts}
    for row in rows:
        # A correction's reason may be the first to speak of them.
        if "published" not in row and not (row_speaks(row) or speaks_of_protected(row["excluded"])):
            yield row
        elif safe := as_published(row, row.get("published", {})):
            yield safe
        else:
            by_name[row["file"]].left[WHY] += 1


def published_account(account: FileAccount) -> FileAccount:
    if not account.is_guarded:
        for texts in (account.words, account.other_series, account.warnings):
            for text in [*filter(speaks_of_protected, texts)]:
                del texts[text]
        account.notes = [note for note in account.notes if not speaks_of_protected(note)]
        return account
    name = withheld_name(account.sha256)
    notes = [f"It speaks of a protected group, so {WITHHELD}, and so is its name."]
    if account.confirmed:
        notes.append(f"Its mapping confirms {len(account.confirmed)} of its lines or columns.")
    return FileAccount(
        name,
        account.sha256,
        account.layout,
        account.left,
        notes=notes,
        is_passed_over=account.is_passed_over,
        warnings={has_warnings(name): None} if account.warnings else {},
        is_guarded=True,
        is_excused=account.is_excused,
        private=account,
    )


def withheld_texts(rows: list[Row], accounts: Sequence[FileAccount]) -> set[str]:
    """Those that a search of the release can tell from any other text. `rows` are as read."""
    texts, public = set(), set()
    for account in accounts:
        if account.is_guarded:
            texts |= {account.file, *filter(speaks_of_protected, [account.path.name])}
            texts |= {
                text
                for text in account.words
                if speaks_of_protected(text) and part_of_kenya_in(text)
            }
        else:
            public |= {account.file, *account.words}
    for row in rows:
        safe = (as_published(row, row["published"]) or {}) if "published" in row else row
        public |= {safe.get(name, "") for name in _FREE_TEXT}
        if is_protected(row):
            own = {row[name] for name in _FREE_TEXT}
            texts |= {text for text in own if len(text.split()) >= _TELLING_WORDS}
    published = "\n".join(public)
    return {text for text in texts if text not in published}


def with_own_names(error: InputError, accounts: Sequence[FileAccount]) -> InputError:
    """For a fault that was found in the published rows."""
    message = str(error)
    for account in accounts:
        message = message.replace(account.file, (account.private or account).file)
    return error if message == str(error) else PrivateError(message, str(error))


def listing(faults: list[str], accounts: Sequence[FileAccount], most: int = 500) -> InputError:
    """For the terminal, faults name each file as its user knows it. A log has none of theirs."""
    guarded = [account.private or account for account in accounts if account.is_guarded]
    faults = list(dict.fromkeys(faults))
    for account in (account for account in guarded if account.sha256):
        faults = [fault.replace(withheld_name(account.sha256), account.file) for fault in faults]
    stems = [str(PurePosixPath(a.file).with_suffix("")) for a in guarded]
    public = [fault for fault in faults if not any(stem in fault for stem in stems)]
    whole = InputError.listing("data", faults, most)
    if public == faults:
        return whole
    public.append(
        "A file that speaks of a protected group has faults, which no log may hold. "
        "`corridor check` shows them."
    )
    return PrivateError(str(whole), str(InputError.listing("data", public, most)))
