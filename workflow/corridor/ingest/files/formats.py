"""Tells a workbook from a text file by its content, whatever its name says."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from corridor.base.errors import InputError
from corridor.base.files import decode_user_text
from corridor.ingest.files.grid import MOST_TEXT_BYTES, Grid, text_grids
from corridor.ingest.files.workbook import (
    OFFICE_97_MARK,
    ZIP_MARK,
    old_workbook_grids,
    workbook_grids,
)

_DIMENSIONS = {"dx": "Data", "pe": "Period", "ou": "Organisation unit", "value": "Value"}


def grids_in(path: Path) -> Iterable[Grid]:
    """A workbook's sheets, or a text file under each possible separator."""
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith(OFFICE_97_MARK):
        return old_workbook_grids(path)
    opening = start.lstrip(b"\xef\xbb\xbf \r\n\t")
    if opening[:1] == b"{" and path.stat().st_size <= MOST_TEXT_BYTES:
        return [_analytics_grid(path)]
    if re.match(rb"\[\s*[\[{]|<[?!]|(?i:<html)", opening):
        raise InputError(
            f"{path}: this is a list in JSON, or a page of HTML or XML, and no table. The only "
            "JSON that is read is a reply from DHIS2's analytics API. Download it again as CSV."
        )
    return workbook_grids(path) if start.startswith(ZIP_MARK) else text_grids(path)


def _analytics_grid(path: Path) -> Grid:
    """What DHIS2's analytics API returns, as a table with names in place of its ids."""
    try:
        reply = json.loads(decode_user_text(path)[0])
        about = reply.get("metaData", {})
        names = about.get("names") or {k: v["name"] for k, v in about.get("items", {}).items()}
        rows = _analytics_rows(reply, about.get("dimensions", {}), names)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path}: this is not a whole reply from DHIS2's analytics API. Download it again, "
            "with the data, the periods and the counties as dimensions."
        ) from error
    return Grid(path, "", lambda: enumerate(rows, 1))


def _analytics_rows(reply: dict, asked: dict[str, list], names: dict[str, str]) -> list[list[str]]:
    keys = [header["name"] for header in reply["headers"]]
    # A dimension that was given as a filter is not among the columns. `co` always lists the
    # elements' own categories.
    filters = {key: ids for key, ids in asked.items() if ids and key not in (*keys, "co")}
    if any(len(ids) != 1 for key, ids in filters.items() if key in _DIMENSIONS):
        raise ValueError("it sums over a filter")
    if not reply["rows"]:
        raise ValueError("it has no rows")
    rows = [dict(zip(keys, row, strict=True)) for row in reply["rows"]]
    # DHIS2 stores no zeros, so an element that was asked for may have no row at all.
    absent = set(asked.get("dx", ())) - {row.get("dx") for row in rows} if "dx" in keys else ()
    rows += [rows[0] | {"dx": element, "value": ""} for element in sorted(absent)]

    def named(key: str, code: str) -> str:
        return str(code if key in ("pe", "value") else names.get(code, code))

    fixed = [" + ".join(named(key, code) for code in ids) for key, ids in filters.items()]
    headings = [_DIMENSIONS.get(key) or str(names.get(key, key)) for key in (*keys, *filters)]
    return [headings, *([*(named(key, row[key]) for key in keys), *fixed] for row in rows)]
