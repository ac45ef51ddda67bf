import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from corridor.calibration.least_squares import fit
from corridor.calibration.problem import Problem
from corridor.config.load import load_config
from corridor.config.slices import fit_slice
from corridor.ingest.report import gather
from helpers import MY_LABEL, ROOT, add_scenario, copy_project, snakemake


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a whole run stay on one worker, in order."""
    for item in items:
        if "finished" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("finished"))
        elif item.path.stem == "test_unattended":
            item.add_marker(pytest.mark.xdist_group("unattended"))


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
    return Problem(fit_slice(config, "combined"), evidence)


@pytest.fixture(scope="session")
def setting(problem):
    return problem.setting


@pytest.fixture(scope="session")
def best(problem):
    return fit(problem.residuals, len(problem.names), 2, np.random.default_rng(1), "test")


@pytest.fixture(scope="session")
def plausible_sets(problem, best):
    """Parameter sets around the fit to the real data, with unfitted ones from their priors."""
    random = np.random.default_rng(2)
    scores = random.standard_normal((24, len(problem.setting.priors.names)))
    scores[:, problem.columns] = random.multivariate_normal(best.point, best.covariance, 24)
    return problem.setting.priors.parameter_sets(scores)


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
        r"\nDo not use these .* matters most.*\n(.*\n)+Open \S+/index.html\n$", done.stdout
    )
    return project
