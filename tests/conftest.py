# ruff: noqa: E402
import os
import re
import shutil
from pathlib import Path

# As in a job, and before NumPy loads: on busy cores its threads make the sampler ten times slower.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"

import numpy as np
import pytest

import shipped_reading
from corridor.base.files import write_json
from corridor.base.memory import collect_garbage_rarely
from corridor.calibration.discrepancy import with_discrepancy_factors
from corridor.calibration.least_squares import fit
from corridor.calibration.posterior import write_posterior
from corridor.calibration.problem import Problem
from corridor.calibration.stored import write_setting
from corridor.config.slices import CostSlice, FitSlice, SummarySlice
from corridor.economics.costing.economy import Economy
from corridor.ingest.evidence import FITTED
from corridor.ingest.report import gather
from corridor.loading.load import load_config
from helpers import MY_LABEL, ROOT, add_scenario, copy_project, sets_around, snakemake

collect_garbage_rarely()
shipped_reading.remember()

# `make quick` leaves out these files, and every test that needs a fit or a whole run.
SLOW = {
    *("unattended", "workflow", "running", "declarations", "dependencies", "format1", "format2"),
    *("sampling", "stopping", "backtests", "setup", "qualifiers", "slips", "exports", "age_bands"),
    *("published_models", "paths", "format3"),
}
SLOW_FIXTURES = {"finished", "best"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a whole run stay on one worker, in order."""
    for item in items:
        if item.path.stem.removeprefix("test_") not in SLOW and not SLOW_FIXTURES & {
            *item.fixturenames
        }:
            item.add_marker(pytest.mark.quick)
        if "finished" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("finished"))
        elif item.path.stem in ("test_unattended", "test_allocation", "test_county_results"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(scope="session")
def config():
    return load_config(ROOT / "config", overrides={"data": {"folder": str(ROOT / "data")}})


@pytest.fixture(scope="session")
def evidence(config, tmp_path_factory):
    """The shipped tables alone, whatever is in this checkout's data/incoming."""
    folder = tmp_path_factory.mktemp("data")
    for path in (ROOT / "data").glob("*.csv"):
        shutil.copy(path, folder)
    return gather(config.data.model_copy(update={"folder": str(folder)}))[0]


@pytest.fixture(scope="session")
def problem(config, evidence):
    return Problem(FitSlice.of(config, "combined"), evidence)


@pytest.fixture(scope="session")
def setting(problem):
    return problem.setting


@pytest.fixture(scope="session")
def best(problem):
    return fit(problem.residuals, len(problem.names), 2, np.random.default_rng(1), "test")


@pytest.fixture(scope="session")
def plausible_sets(problem, best):
    return sets_around(problem, best, 24)


@pytest.fixture(scope="session")
def calibrated(config, evidence, problem, plausible_sets, tmp_path_factory):
    """results/combined as calibration leaves it, with the plausible sets for a posterior."""
    return stored_as_calibrated(config, evidence, problem, plausible_sets, tmp_path_factory)


@pytest.fixture(scope="session")
def wide_economy(config, evidence, problem, best, tmp_path_factory):
    """For means that a few draws with a growing epidemic would otherwise decide."""
    sets = sets_around(problem, best, 256)
    folder = stored_as_calibrated(config, evidence, problem, sets, tmp_path_factory)
    return Economy(CostSlice.of(config), folder, len(sets))


def stored_as_calibrated(config, evidence, problem, sets, tmp_path_factory):
    folder = tmp_path_factory.mktemp("results") / "combined"
    setting, _ = with_discrepancy_factors(problem, sets, config.calibration.gap_years)
    columns = [list(setting.model.parameters).index(name) for name in setting.priors.names]
    draws = sets[None, :, columns]
    write_setting(folder, SummarySlice.of(config, "combined"), setting)
    write_posterior(folder / "posterior.nc", setting, draws, draws, np.zeros(draws.shape[:2]), 1)
    write_json(folder / "diagnostics.json", {"passed": True})
    (folder / "parameters.csv").write_text("parameter,decided_by\n")
    evidence.as_fitted().write(folder.parent / FITTED)
    return folder


@pytest.fixture(scope="session")
def economy(config, calibrated):
    return Economy(CostSlice.of(config), calibrated, 24)


@pytest.fixture
def no_installed_model(monkeypatch):
    def refuse(name):
        raise AssertionError(f"the installed model '{name}' was used")

    for module in ("calibration.bound_model", "loading.load", "loading.consistency"):
        monkeypatch.setattr(f"corridor.{module}.load_model", refuse)


@pytest.fixture
def in_tmp(tmp_path, monkeypatch) -> Path:
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A whole run on the small config, with a scenario of the user's, in an awkward folder."""
    project = copy_project(tmp_path_factory.mktemp("analyst's project"))
    add_scenario(
        project, "mine", label=MY_LABEL, start_year=2030, ramp_years=0, set={"ring_coverage": 0.7}
    )
    done = snakemake(project, cores=4)
    assert done.returncode == 0, done.stdout
    assert "ensemble 4, sampling" in done.stdout
    assert not re.search("Warning: (?!data/|combined: not conv|border: not conv)", done.stdout)
    assert re.search(
        r"\nDo not use these .* Add KES .*\n(.*\n)+Open \S+/index.html\n$",
        done.stdout,
    )
    return project
