"""A data folder with only a few of the shipped tables, which is quick to gather."""

import shutil
from pathlib import Path

import pytest

from corridor.base.errors import InputError
from corridor.config.project import shipped_settings
from corridor.config.schema import DataSettings
from corridor.ingest.budgets import budget_scenarios
from corridor.ingest.report import gather
from corridor.ingest.tables import read_tables
from helpers import ROOT

INPUTS = ROOT / "tests/inputs"
SETTINGS = DataSettings.model_validate(shipped_settings()["data"])


def put(name, text, mapping="", folder="incoming"):
    """In the current folder's data/."""
    path = Path("data", folder, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    Path(f"{path}.yaml").unlink(missing_ok=True)
    if mapping:
        Path(f"{path}.yaml").write_text(mapping, encoding="utf-8")
    return path


def copied(pattern, folder="incoming"):
    (source,) = INPUTS.glob(pattern)
    beside = Path(f"{source}.yaml")
    mapping = beside.read_text() if beside.exists() else ""
    return put(source.name, source.read_bytes(), mapping, folder)


def gathered(*shipped):
    """The rows from data/incoming, with their uses; and the warnings."""
    for name in shipped:
        shutil.copy(ROOT / f"data/{name}.csv", "data")
    evidence, report = gather(SETTINGS)
    return evidence.table[evidence.table["file"].str.contains("incoming")], report["warnings"]


def read(path, *columns):
    table = read_tables([path]).table.query("excluded == ''")
    return table[list(columns or ["value"])].to_numpy().tolist()


def budget():
    costs = {"model": "combined", "kes_per_usd": {"value": 100}}
    content = {"data": {"folder": "data"}, "costs": costs, "forecast": {"from_year": 2027}}
    (layer,) = budget_scenarios(content)
    (scenario,) = layer.content["scenarios"]["combined"].values()
    return scenario["set"]


def refusal(attempt, *arguments):
    with pytest.raises(InputError) as stop:
        attempt(*arguments)
    return str(stop.value)


def confirm(path, message):
    """As its user would: with the one line that the message gives."""
    assert f"{path.as_posix()}.yaml" in message
    Path(f"{path}.yaml").write_text(message.splitlines()[-1].strip(), encoding="utf-8")
