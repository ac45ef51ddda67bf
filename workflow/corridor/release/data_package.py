"""datapackage.json: a release's tables, as a Frictionless Data Package."""

import csv
from pathlib import Path
from typing import Any

from corridor.base.files import write_json
from corridor.catalogue.tables import Table, table_at

DATA_PACKAGE = "datapackage.json"


def write_data_package(release: Path, run_id: str) -> None:
    paths = sorted(path.relative_to(release) for path in release.rglob("*.csv"))
    resources = [_resource(release, path, table) for path in paths if (table := table_at(path))]
    about = {"name": "corridor", "id": run_id, "profile": "tabular-data-package"}
    write_json(release / DATA_PACKAGE, about | {"resources": resources})


def _resource(release: Path, path: Path, table: Table) -> dict[str, Any]:
    with (release / path).open(encoding="utf-8", newline="") as file:
        header = next(csv.reader(file))
    in_order = sorted(table.columns, key=lambda column: header.index(column.name))
    schema: dict[str, Any] = {
        "fields": [{k: v for k, v in column._asdict().items() if v} for column in in_order]
    }
    if table.key:
        schema["primaryKey"] = table.key.split()
    return {
        "name": "-".join(path.with_suffix("").parts).lower(),
        "path": path.as_posix(),
        "description": table.holds,
        "profile": "tabular-data-resource",
        "format": "csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "doubleQuote": True, "skipInitialSpace": False},
        "schema": schema,
    }
