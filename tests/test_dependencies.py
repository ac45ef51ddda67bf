"""What makes a job due follows from its imports."""

import json
import shutil
import subprocess
import sys

import pytest

from corridor.base import fingerprints
from corridor.jobs import dependencies
from corridor.running.registry import JOBS
from helpers import edit

FITTING = {"ingest", "best_fit", "sample", "summarise", "calibrate", "verdict", "county_fit"}
FORECASTING = {"forecast", "costs", "allocate", "backtest", "county_forecast"}


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy to edit, which the fingerprints read in place of the real one."""
    real, source_of = fingerprints.PACKAGE, dependencies.inspect.getfile
    copy = shutil.copytree(real, tmp_path / "corridor", ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.setattr(fingerprints, "PACKAGE", copy)
    monkeypatch.setattr(
        dependencies.inspect, "getfile", lambda f: source_of(f).replace(str(real), str(copy))
    )
    dependencies._source.cache_clear()
    yield copy
    dependencies._source.cache_clear()


def marks(*names):
    return {n: dependencies.job_fingerprint(JOBS[n].function, ["combined"]) for n in names or JOBS}


def due_after_a_comment_in(path, *names):
    before = marks(*names)
    with path.open("a") as file:
        file.write("\n# A comment.\n")
    return {name for name, mark in marks(*names).items() if mark != before[name]}


def test_editing_any_module_that_python_loads_for_a_job_makes_it_due(package):
    program = (
        "import json, sys, corridor.economics.scenario_costs, corridor.models.combined\n"
        "print(json.dumps([m.__file__ for n, m in sys.modules.items() if 'corridor' in n]))"
    )
    loaded = json.loads(subprocess.check_output([sys.executable, "-c", program]))
    paths = {package / path.rpartition("/corridor/")[2] for path in loaded}
    # That holds only old names, and an import by one of those is followed to today's module.
    paths = {path for path in paths if path.parent.name != "_released"}
    assert package / "config/economics.py" in paths and len(paths) > 60
    assert [path for path in paths if not due_after_a_comment_in(path, "costs")] == []


@pytest.mark.parametrize(
    "part", ["templates/wording/summary.txt", "templates/brief.typ", "plain_figures.py"]
)
def test_a_briefs_wording_refits_and_forecasts_nothing(package, part):
    due = due_after_a_comment_in(package / "reporting" / part)
    assert "briefs" in due and not due & (FITTING | FORECASTING)


def test_a_comment_beside_a_declaration_reruns_nothing_and_a_change_to_it_does(package):
    assert not due_after_a_comment_in(package / "economics/jobs.py", "costs", "sample")
    before = marks("costs", "sample")
    edit(package / "economics/jobs.py", "write_costs(task)", "write_costs(task=task)")
    assert [name for name, mark in marks(*before).items() if mark != before[name]] == ["costs"]


@pytest.mark.parametrize(
    ("library", "due", "spared"),
    [
        ("emcee", "sample", "ingest"),
        ("asteval", "best_fit", "briefs"),
        ("typst", "briefs", "costs"),
    ],
)
def test_an_upgraded_library_makes_due_the_jobs_that_use_it(monkeypatch, library, due, spared):
    before, real = marks(due, spared), dependencies._distribution
    monkeypatch.setattr(
        dependencies, "_distribution", lambda n: ("99", real(n)[1]) if n == library else real(n)
    )
    assert [name for name, mark in marks(*before).items() if mark != before[name]] == [due]


def test_declaring_a_table_refits_nothing(package):
    assert not due_after_a_comment_in(package / "catalogue/tables/money.py", *FITTING)
