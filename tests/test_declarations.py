"""One declaration is enough for an indicator, a table, a job, a population or a programme."""

import json
import shutil

import frictionless
import pandas as pd
import pytest
import yaml
from pypdf import PdfReader

from corridor.models import load_model
from corridor.models.combined.programmes import PROGRAMMES, Programme
from helpers import ROOT, copy_project, edit, lean_overlay, row, run_module, write_table


def fixed(value, unit):
    return {"value": value, "unit": unit, "source": "made up"}


PLUGIN = {
    "plugins": ["beach_plugin"],
    "priors": {
        "combined": {
            "fishing_share": fixed(0.01, "proportion"),
            "fishing_exit_rate": fixed(0.1, "per year"),
            "beach_rate": fixed(0.1, "per year"),
        }
    },
    "costs": {
        "unit_costs": {"beach_visit": fixed(3, "USD per person-year") | {"price_year": 2024}}
    },
    "scenarios": {
        "combined": {"beach": {"start_year": 2027, "ramp_years": 0, "set": {"beach_coverage": 0.8}}}
    },
    "allocation": {
        "programmes": {"beach": {"label": "Beach clinics", "control": "beach_coverage", "most": 1}}
    },
}
OVERLAYS = ("config/test.yaml", "lean.yaml", "plugin.yaml")
pytestmark = pytest.mark.xdist_group("plugin")


def with_plugin(folder):
    project = copy_project(folder)
    # Under its own name, the copy in tests/ would be imported in its place.
    shutil.copy(ROOT / "tests/toy_plugin.py", project / "beach_plugin.py")
    (project / "beach_effect.txt").write_text("0.5")
    (project / "plugin.yaml").write_text(yaml.safe_dump(PLUGIN))
    return project


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = with_plugin(tmp_path_factory.mktemp("plugin"))
    lean_overlay(project)
    survey = row(population="Fisherfolk", value=0.1, n=200, area="Siaya")
    size = row(indicator="size estimate", population="fisherfolk", value=140_000, unit="people")
    sites = row(
        indicator="Fishing beaches", population="all_ages", age="all", value=300, unit="beaches"
    )
    write_table(project / "data/incoming/beach.csv", survey, size, sites)
    titled = (
        "HIV prevalence among fisherfolk aged 15-49\nyear,value,n,source\n2015,12%,300,Test study\n"
    )
    (project / "data/incoming/titled.csv").write_text(titled)
    done = run_module("snakemake", "--cores", 2, "--configfile", *OVERLAYS, cwd=project)
    assert done.returncode == 0, done.stdout
    return project


def table(project, name, **cells):
    rows = pd.read_csv(project / f"results/latest/{name}.csv")
    return rows[(rows[list(cells)] == pd.Series(cells)).all(axis=1)]


def test_the_job_runs_and_its_file_is_released(project):
    assert (project / "results/latest/combined/last_year.csv").read_text() == "year\n2040\n"
    assert "combined/last_year.csv" in (project / "results/latest/manifest.json").read_text()


def test_the_population_is_read_fitted_and_forecast(project):
    fitted = table(project, "combined/fit", population="fishermen")
    assert sorted(fitted["observed"]) == [0.1, 0.12, 140_000]
    summary = PdfReader(project / "results/latest/briefs/summary.pdf")
    assert "among men who fish" in " ".join(
        " ".join(p.extract_text() for p in summary.pages).split()
    )
    now = table(
        project, "combined/forecast", scenario="baseline", indicator="prevalence", year=2026
    )
    prevalence = now.set_index("population")["median"]
    # They have other men's contacts, and more.
    assert prevalence["men"] < prevalence["fishermen"] < 0.5


def test_the_programme_reaches_the_impact_ledger_allocation_counties_and_pages(project):
    averted = table(project, "combined/impact", scenario="beach", indicator="infections_averted")
    assert averted.set_index("population")["lower"]["fishermen"] > 0
    ledger = table(project, "combined/ledger", scenario="beach", programme="beach", year=2030)
    size = {"indicator": "population_size", "population": "fishermen", "year": 2030}
    men = table(project, "combined/forecast", scenario="beach", **size)
    assert ledger["usd"].sum() == pytest.approx(3 * 0.8 * men["median"].item(), rel=0.05)
    assert len(table(project, "combined/allocation", programme="beach"))
    places = table(project, "counties/impact", scenario="beach", indicator="infections_averted")
    assert set(places.loc[places["median"] > 0, "county"]) == {"Siaya", "Homa Bay"}
    assert "Men whom clinics reach" in (project / "results/latest/what_if.html").read_text()


def test_the_indicator_is_read_and_the_table_is_described(project):
    assert table(project, "observations", indicator="landing_sites")["value"].tolist() == [300]
    package = json.loads((project / "results/latest/datapackage.json").read_text())
    [own] = [r for r in package["resources"] if r["path"] == "combined/last_year.csv"]
    assert own["schema"]["fields"] == [{"name": "year", "type": "integer", "unit": "year"}]


def test_frictionless_validates_the_release(project):
    release = project / "results/latest"
    report = frictionless.validate(release.resolve() / "datapackage.json")
    assert report.valid, report.flatten(["title", "message"])[:3]
    tables = {p.relative_to(release).as_posix() for p in release.rglob("*.csv")}
    assert {task.place for task in report.tasks} == {t for t in tables if "inputs/" not in t}


def test_editing_the_plugins_data_file_makes_the_fit_due(project):
    def due():
        return run_module("snakemake", "-n", "--configfile", *OVERLAYS, cwd=project).stdout

    assert "best_fit" not in due()
    (project / "beach_effect.txt").write_text("0.4")
    found = due()
    (project / "beach_effect.txt").write_text("0.5")
    assert "best_fit" in found


@pytest.mark.parametrize(
    ("right", "slip", "meant"),
    [
        ('reads=["forecast"]', 'reads=["forcast"]', "'forecast'"),
        ('reads=["forecast"]', 'reads=["forecast.impacts"]', "'forecast.impact'"),
        ('{"Siaya": 3, "Homa Bay": 1}', '"sex_worker"', "'sex_workers'"),
        ('"Siaya": 3', '"Siayya": 3', "'Siaya'"),
        ('"Siaya": 3', '"Siaya": -3', "0 or more"),
        ('Slider("beach_coverage"', 'Slider("beach_coverag"', "'beach_coverage'"),
        ('of("beach_cost"', 'of("beach_costs"', "'beach_cost, fishermen'"),
        ('price("beach_visit")', 'price("beach_visits")', "'beach_visit'"),
        ('serves="fishermen"', 'serves="fisherman"', "'fishermen'"),
        ('serves="fishermen",', "", "whom it `serves`"),
    ],
)
def test_check_stops_at_a_slip_in_a_declaration(tmp_path, right, slip, meant):
    project = with_plugin(tmp_path)
    edit(project / "beach_plugin.py", right, slip)
    done = run_module("corridor", "check", "--configfile", "plugin.yaml", cwd=project)
    assert done.returncode == 2 and meant in done.stdout and "Traceback" not in done.stdout


def test_a_programme_from_a_notebook_stays_out_of_the_shared_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CORRIDOR_CACHE", str(tmp_path))

    def effect(c):
        return {"retention": c.scale("my_scale", "retention", "Mine", "adults")}

    monkeypatch.setitem(PROGRAMMES, "mine", Programme("mine", "Mine", effect, None, {}))
    assert "my_scale" in load_model("combined").controls
    assert not any(b"my_scale" in p.read_bytes() for p in tmp_path.rglob("*") if p.is_file())
    monkeypatch.undo()
    assert "my_scale" not in load_model("combined").controls


def test_a_released_function_that_took_paths_still_writes_its_table(project, tmp_path):
    results = shutil.copytree(project / "results", tmp_path / "results", symlinks=True)
    (results / "changes.md").unlink()
    from corridor.jobs import changes

    changes(results / "changes.md")
    assert (results / "changes.md").read_bytes() == (results / "latest/changes.md").read_bytes()


def test_a_job_runs_alone_and_names_what_it_lacks(project):
    def alone(name):
        options = [word for path in OVERLAYS for word in ("--configfile", path)]
        return run_module("corridor", "job", name, *options, cwd=project)

    for name, made in (("last_year", "last_year.csv"), ("costs", "costs.csv")):
        (project / "results/combined" / made).unlink()
        assert alone(name).returncode == 0
        released = (project / "results/latest/combined" / made).read_bytes()
        assert (project / "results/combined" / made).read_bytes() == released
    (project / "results/combined/forecast.csv").unlink()
    assert "snakemake --cores 8 results/combined/forecast.csv" in alone("last_year").stdout
    assert "'forecast'" in alone("forcast").stdout
    assert "Only a whole run may publish" in alone("publish").stdout


def test_the_manifest_lists_the_county_checks(project):
    manifest = json.loads((project / "results/latest/manifest.json").read_text())
    found = json.loads((project / "results/latest/counties/diagnostics.json").read_text())
    assert manifest["checks"]["counties"] == found["status"]
    assert "divergences" in {check["name"] for check in found["checks"]}


def test_a_plugin_that_cannot_be_imported_is_named_with_its_line(tmp_path):
    project = copy_project(tmp_path)
    (project / "mine.py").write_text("\n1 / 0\n")
    (project / "config/config.yaml").write_text("plugins: [mine]")
    done = run_module("snakemake", "-n", cwd=project)
    assert done.returncode and "mine.py, line 2" in done.stdout and "Traceback" not in done.stdout
