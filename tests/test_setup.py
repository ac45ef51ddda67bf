import re
import shutil
import tomllib

import yaml
from packaging.requirements import Requirement

from helpers import ROOT, copy_project, run_module


def pinned_for_python_311():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    python = {"python_full_version": "3.11.0", "python_version": "3.11"}
    wanted = [Requirement(line) for line in lines if not line.startswith("#")]
    return {r.name: str(r.specifier) for r in wanted if not r.marker or r.marker.evaluate(python)}


def test_conda_environment_has_the_projects_packages_at_the_pinned_versions():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    names = project["dependencies"] + project["optional-dependencies"]["dev"]
    pins = pinned_for_python_311()
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert listed == [*(name + pins[name] for name in sorted(names)), "--editable ."]


def test_the_wheel_holds_a_runnable_project_and_init_never_overwrites(tmp_path, monkeypatch):
    built = run_module("hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=ROOT)
    assert built.returncode == 0, built.stdout
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), tmp_path / "site", "zip")
    (tmp_path / "new/config").mkdir(parents=True)
    (tmp_path / "new/config/config.yaml").write_text("mine")
    # From that folder, `python -m` finds the unpacked wheel before this checkout.
    assert (
        run_module(
            "corridor", "init", tmp_path / "new", cwd=tmp_path / "site", fresh=True
        ).returncode
        == 0
    )
    assert (tmp_path / "new/config/config.yaml").read_text() == "mine"

    def files(folder):
        return {
            p.relative_to(folder) for p in folder.rglob("*") if p.is_file() and p.suffix != ".pyc"
        }

    assert files(tmp_path / "new") == files(copy_project(tmp_path / "from the checkout"))
    # Outside the checkout, the rules, the defaults and the data all come from the wheel.
    (tmp_path / "new/config/config.yaml").write_text("seed: 1")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    done = run_module(
        "snakemake", "results/observations.csv", "--cores", 1, cwd=tmp_path / "new", fresh=True
    )
    assert done.returncode == 0, done.stdout
    assert "data/surveys.csv" in (tmp_path / "new/results/observations.csv").read_text()
    assert files(ROOT / "workflow/corridor") <= files(tmp_path / "site/corridor")


def test_imports_follow_the_flow_of_data():
    layers = "base catalogue populations config upgrading jobs ingest engine models loading"
    layers += (
        " calibration scenarios counties economics plans validation papers reporting release "
        "running"
    )
    layers = layers.split()
    package = ROOT / "workflow/corridor"
    assert {path.parent.name for path in package.glob("[!_]*/__init__.py")} == set(layers)
    # Reporting reads tables, and so cannot change a number.
    computing = layers[layers.index("engine") : layers.index("reporting")]
    # A job may join the steps of several packages, and these are called from outside.
    exempt = {package / f"upgrading/{name}.py" for name in ("migration", "snakefile")}
    exempt |= set(package.glob("*/jobs.py"))
    # A finished plan is only its tables, which any layer may read.
    imports = r"(?:from|import) corridor\.(?!plans\.plan )(\w+)"
    assert not {*re.findall(imports, (package / "plans/plan.py").read_text())} & {*computing}
    for position, layer in enumerate(layers):
        barred = {*layers[position + 1 :], *(computing if layer == "reporting" else ())}
        barred -= {"engine"} if layer == "upgrading" else set()
        for path in set((package / layer).rglob("*.py")) - exempt:
            imported = re.findall(imports, path.read_text())
            assert not set(imported) & barred, path


def test_only_upgrading_imports_an_old_format():
    for path in (ROOT / "workflow/corridor").rglob("*.py"):
        if not {"upgrading", "_released"} & set(path.parts):
            assert not re.search(r"format1|format(_version\W*)? == [123]", path.read_text()), path
