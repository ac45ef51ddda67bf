"""Tells a workbook from a text file by its content, whatever its name says."""

import json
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


def grids_in(path: Path) -> Iterable[Grid]:
    """A workbook's sheets, or a text file under each possible separator."""
    with path.open("rb") as file:
        start = file.read(64)
    if start.startswith(OFFICE_97_MARK):
        return old_workbook_grids(path)
    if start.lstrip(b"\xef\xbb\xbf \r\n\t")[:1] == b"{" and path.stat().st_size <= MOST_TEXT_BYTES:
        return [_analytics_grid(path)]
    return workbook_grids(path) if start.startswith(ZIP_MARK) else text_grids(path)


def _analytics_grid(path: Path) -> Grid:
    """What DHIS2's analytics API returns, as a table with names in place of its ids."""
    try:
        reply = json.loads(decode_user_text(path)[0])
        about = reply.get("metaData", {})
        names = about.get("names") or {k: v["name"] for k, v in about.get("items", {}).items()}
        keys = [header["name"] for header in reply["headers"]]
        ours = {"dx": "Data", "pe": "Period", "ou": "Organisation unit", "value": "Value"}
        # A dimension that was given as a filter is not among the columns.
        filters = {k: v for k, v in about.get("dimensions", {}).items() if k in ours.keys() - keys}
        if any(len(ids) != 1 for ids in filters.values()):
            raise ValueError("it sums over a filter")
        keys += filters
        rows = [[ours.get(key, str(key)) for key in keys]]
        for row in reply["rows"]:
            cells = zip(keys, [*row, *(ids[0] for ids in filters.values())], strict=True)
            rows.append([str(c if k in ("pe", "value") else names.get(c, c)) for k, c in cells])
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path}: this is not a whole reply from DHIS2's analytics API. Download it again, "
            "with the data, the periods and the counties as dimensions."
        ) from error
    return Grid(path, "", lambda: enumerate(rows, 1))
