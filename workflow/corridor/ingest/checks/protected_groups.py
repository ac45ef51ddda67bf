"""Some groups are never shown below the nation. So a row, or a file, that speaks of one keeps only
what is on a list of safe text, and a number stands in for the rest."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from corridor.base.errors import InputError
from corridor.base.fingerprints import text_fingerprint
from corridor.catalogue.areas import area_named
from corridor.catalogue.indicators import UNITS
from corridor.catalogue.observations import COUNTRY, MARKS, PER_THOUSAND, PROPORTION, UNSTATED_AREA
from corridor.ingest.files.folder import ships
from corridor.ingest.files.shipped_text import shipped_text
from corridor.ingest.text.names import UNAIDS, country_in, is_abroad, is_official
from corridor.ingest.text.protected import speaks_of_protected
from corridor.ingest.text.rows import release_order
from corridor.populations.declaration import (
    DECLARED,
    NATIONAL_POPULATIONS,
    POPULATIONS,
    national_only,
)

STUDY_SITE, UNNAMED_SOURCE = "study site", "unnamed source"
WHY = "a count of a group that is never shown by place"
WITHHELD = "its words are withheld"
_A_STAND_IN = re.compile(rf"(?:{STUDY_SITE}|(?:PEPFAR, )?{UNNAMED_SOURCE}) \d{{5}}")
_DHS_SURVEY = re.compile(r"K(?:DHS|AIS|MIS) [\d-]+")
Row = dict[str, Any]


class PrivateError(InputError):
    """Its message is for the terminal. A run's logs and status get `for_logs`."""

    def __init__(self, message: str, for_logs: str) -> None:
        super().__init__(message)
        self.for_logs = for_logs


def is_ours(file: str) -> bool:
    """A shipped table, or a release's copy of its data. Each row of it is judged alone."""
    path = PurePosixPath(file.removesuffix(" (shipped since)"))
    return ships(str(path)) or (path.name == "observations.csv" and "incoming" not in path.parts)


def row_speaks(row: Row) -> bool:
    texts = (row[name] for name in ("source", "area", "note", "age", "release"))
    return row["population"] in national_only() or any(map(speaks_of_protected, texts))


def is_local(row: Row) -> bool:
    return row["area"] != COUNTRY and not is_abroad(row["area"])


def is_placed(row: Row) -> bool:
    is_named = is_local(row) and not _A_STAND_IN.fullmatch(row["area"])
    return is_named and is_protected(row)


def stand_ins(rows: Sequence[Row], guarded: Iterable[str]) -> dict[int, Row]:
    """By a row's index: the labels that may be published of it. `guarded` are files' names.

    A source or a site is known by its figures, so its name cannot be worked back, and a repeat
    counts once. A protected group's source never shares its number with another group's.
    """
    files, by_source, public = set(guarded), defaultdict(list), {UNAIDS.casefold()}
    for at, row in enumerate(rows):
        if row["file"] in files or row_speaks(row):
            by_source[row["source"].casefold(), is_protected(row)].append(at)
        else:
            public.add(row["source"].casefold())
    found = {}
    for (source, is_theirs), own in by_source.items():
        known = shipped_text(of_protected=is_theirs).sources
        is_public = not is_theirs and (source in public or _DHS_SURVEY.fullmatch(source.upper()))
        is_safe = is_public or source in known or _A_STAND_IN.fullmatch(rows[own[0]]["source"])
        # PEPFAR's counts have reporting factors of their own.
        counter = "PEPFAR, " if "pepfar" in source else ""
        first = min(
            f"{rows[at]['year']} {rows[at]['population']} {_figure(rows[at])}" for at in own
        )
        unnamed = f"{counter}{UNNAMED_SOURCE} {_number(first)}"
        for at in own:
            row = rows[at]
            is_unaids = row["population"] in NATIONAL_POPULATIONS and is_official(source)
            found[at] = {
                "source": row["source"] if is_safe else UNAIDS if is_unaids else unnamed,
                "area": _safe_area(row),
                "age": row["age"] if re.fullmatch(r"all|[\d+-]*", row["age"]) else "other",
                "release": _safe_release(row["release"]),
            }
    return found


def as_published(row: Row, labels: Row) -> Row | None:
    """None for a count by place, which says nothing without it; or if it could not be read."""
    if row["indicator"] not in UNITS or row["population"] not in POPULATIONS:
        return None
    unit = UNITS[row["indicator"]]
    if is_placed(row) and unit not in (PROPORTION, PER_THOUSAND):
        return None
    vetted = shipped_text(of_protected=is_protected(row)).notes
    parts = [
        [part] if part in vetted else [found[0] for found in re.finditer(MARKS, part)]
        for part in map(str.strip, row["note"].split(";"))
    ]
    note = "; ".join(filter(None, (text for part in parts for text in part)))
    excluded = WITHHELD if row.get("excluded") and not row["is_set_aside"] else row.get("excluded")
    return row | labels | {"note": note, "unit": unit, "excluded": excluded or ""}


def without_place(row: Row, areas: Iterable[str] = ()) -> Row | None:
    """One row alone. Its `areas` are not needed, since no free text is kept."""
    row = {"file": ""} | row
    return as_published(row, stand_ins([row], [row["file"]])[0])


def published_again(table: pd.DataFrame) -> pd.DataFrame:
    """A release's observations as they would be published now. An older one may hold more."""
    rows = [row | {"is_set_aside": False} for row in table.to_dict("records")]
    speaking = {row["file"] for row in rows if row_speaks(row) or speaks_of_protected(row["file"])}
    labels = stand_ins(rows, (file for file in speaking if not is_ours(file)))
    kept = {}
    for at, (index, row) in enumerate(zip(table.index, rows, strict=True)):
        if safe := as_published(row, labels[at]) if at in labels else row:
            kept[index] = safe
    return pd.DataFrame(kept.values(), kept.keys(), table.columns).astype(table.dtypes)


def is_protected(row: Row) -> bool:
    return row["population"] in national_only() or bool(row.get("may_be_protected"))


def _safe_area(row: Row) -> str:
    area = row["area"]
    if area == COUNTRY or _A_STAND_IN.fullmatch(area):
        return area
    if abroad := country_in(area):
        return abroad
    known = {UNSTATED_AREA, *(own.counted_in.casefold() for own in DECLARED.values())}
    is_known = area_named(area) or area.casefold() in {*known, *shipped_text().areas}
    return area if is_known and not is_protected(row) else f"{STUDY_SITE} {_number(_figure(row))}"


def _safe_release(release: str) -> str:
    is_plain = re.fullmatch(r"(?:FY)?[\d/.-]*", release)
    return release if is_plain else "-".join(f"{part:02}" for part in release_order(release))


def _figure(row: Row) -> str:
    return f"{row['indicator']} {row['year']} {row['value']:.6g}"


def _number(text: str) -> str:
    # Digits alone, as a letter after a digit is read as a footnote's mark.
    return f"{int(text_fingerprint(text), 16) % 10**5:05}"
