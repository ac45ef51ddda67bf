import json
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import warm
from corridor.base.fingerprints import checksum
from corridor.base.template import start_project
from corridor.calibration.reparameterisation import Reparameterisation
from corridor.engine.solver import Observable
from corridor.loading.load import read_sources

ROOT = Path(__file__).parent.parent
HEADER = "indicator,population,age,area,year,value,lower,upper,n,unit,source,release,note"
MY_LABEL = "=$5 #x *a* </script> & $6"
LEFT_FREE = ("noncommercial_rate", "risk_per_act", "border_rate_ratio", "progression_rate")


def row(**changes):
    """A line of an observation table: a made-up survey, with these cells changed."""
    cells = {
        "indicator": "prevalence",
        "population": "adults",
        "age": "15-49",
        "area": "Kenya",
        "year": 2022,
        "value": 0.04,
        "unit": "proportion",
        "source": "Test survey",
        "release": 2023,
    } | changes
    return ",".join(str(cells.get(name, "")) for name in HEADER.split(","))


def write_table(path, *rows):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([HEADER, *rows]) + "\n", encoding="utf-8")
    return path


def copy_project(folder):
    start_project(folder)
    return folder


def unpacked(stored_format, folder):
    with tarfile.open(ROOT / f"tests/{stored_format}/project.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "project"


def checksums(folder):
    return {p.relative_to(folder): checksum(p) for p in folder.rglob("*") if p.is_file()}


def add_scenario(project, name, **scenario):
    line = f"    {name}: {json.dumps(scenario)}\n"
    edit(project / "config/scenarios.yaml", "  combined:\n", "  combined:\n" + line)


def lean_overlay(project, *kept, futures=()):
    """lean.yaml: with config/test.yaml, the least that still makes a whole release."""
    kept += ("donor_cut_50", "lenacapavir_50", "circumcision_double")
    settings = read_sources(project / "config", ()).content
    names = settings["scenarios"]["combined"]
    # A project of format 1 has its own test.yaml, which says nothing of these.
    small = yaml.safe_load((ROOT / "config/test.yaml").read_text())
    lean = {
        **{section: small[section] for section in ("counties", "costs", "planning")},
        "pooled": small["pooled"] | {"measured_share": 0},
        "plans": dict.fromkeys(list(settings["plans"])[1:]),
        "models": ["combined"],
        "calibration": {"profiles": 1, "max_steps": 60, "single_precision": True},
        "priors": {"combined": _held_at_the_stored_fit(settings["priors"]["combined"])},
        "backtests": {"models": []},
        "futures": dict.fromkeys(
            n for n in settings["futures"] if n not in ("central", "rigid_money", *futures)
        ),
        "briefs": {"counties": ["Homabay"]},
        "scenarios": {"combined": {name: None for name in names if name not in kept}},
        "cross_checks": {"combined": dict.fromkeys(list(settings["cross_checks"]["combined"])[2:])},
        "allocation": {
            "budgets_usd_per_year": [5_000_000],
            "programmes": dict.fromkeys(list(settings["allocation"]["programmes"])[4:-1]),
        },
    }
    (project / "lean.yaml").write_text(yaml.safe_dump(lean))


def _held_at_the_stored_fit(priors):
    """All but a few, since the time to fit them and to draw them is most of a small run's."""
    stored = pd.read_csv(ROOT / "tests/baseline.csv", index_col="figure")["value"]
    fits = {name: stored.get(f"combined/parameters {name} best_fit") for name in priors}
    return {
        name: {"range": None, "distribution": None, "value": float(value)}
        for name, value in fits.items()
        if value is not None and name not in LEFT_FREE
    }


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def snakemake(project, *arguments, cores=2):
    small = ["--configfile", "config/test.yaml"]
    return run_module("snakemake", *arguments, "--cores", cores, *small, cwd=project)


def printed(*arguments, cwd=None):
    """A command's result, without messages such as that a solver is being compiled."""
    done = run_module("corridor", *arguments, cwd=cwd, stderr=subprocess.PIPE)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_module(module, *arguments, cwd=None, fresh=False, stderr=subprocess.STDOUT):
    """The finished process, by default with both of its streams in `stdout`."""
    python = sys.executable if fresh or module not in warm.SERVED else warm.python()
    return subprocess.run(
        [python, "-m", module, *map(str, arguments)],
        cwd=cwd,
        text=True,
        encoding="utf-8",
        stdout=subprocess.PIPE,
        stderr=stderr,
        check=False,
    )


def figures(setting, sets, wanted, inputs=None):
    plan = setting.solver.for_figures([Observable(*f) for f in wanted], inputs or setting.inputs, 4)
    return plan.run(sets).values


def sets_around(problem, best, count):
    """Parameter sets around the fit to the real data, with unfitted ones from their priors."""
    random = np.random.default_rng(2)
    scores = random.standard_normal((count, len(problem.setting.priors.names)))
    bend = Reparameterisation.around(problem.residuals, best.point, best.covariance)
    points = bend.points(random.standard_normal((4 * count, len(best.point))))
    # The bend is only a quadratic, so some of its draws lie far off the posterior.
    kept = np.sort(np.argsort(-problem.log_posterior(points))[:count])
    scores[:, problem.columns] = points[kept]
    return problem.setting.priors.parameter_sets(scores)


def with_values(model, sets, **values):
    """A copy of these parameter sets, with some parameters set by name."""
    changed = sets.copy()
    for name, value in values.items():
        changed[..., list(model.parameters).index(name)] = value
    return changed


def as_printed(value):
    """The size of a figure under the rule in docs/briefs.md."""
    return round(abs(value)) if 5 <= abs(value) < 10 else float(f"{abs(value):.2g}")


def assert_same_table(found, expected, rtol=1e-7):
    found, expected = (table.reset_index(drop=True) for table in (found, expected))
    assert expected.select_dtypes("float").abs().max().max() > 0
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=rtol, atol=1e-6)
