#!/usr/bin/env bash
# Makes project.tar.xz: an analyst's project of format 3, with one small release in it.
# Give it the Python of an environment in which commit 66b1fbc is installed.
set -euo pipefail
python=$1
archive="$(cd "$(dirname "$0")" && pwd)/project.tar.xz"
cd "$(mktemp -d)"
"$python" -m corridor init project
cd project

# A plugin with a population, a programme and a job, as that commit's manual describes them.
cat >beaches.py <<'PLUGIN'
from corridor.base.files import read_result, write_csv
from corridor.jobs.declaration import files, job
from corridor.models.combined.programmes import Programme, Slider, add_programme
from corridor.populations import Parameter, Population, Subgroup, add_population

FISHERMEN = Subgroup(
    "fishermen",
    "men",
    Parameter("fishing_share", "proportion", "Men who fish"),
    Parameter("fishing_exit_rate", "per year", "Leaving fishing"),
)
add_population(
    Population(
        "fishermen",
        "men who fish",
        (FISHERMEN,),
        lambda mixing: mixing.within("beach", {"fishermen": 1}, mixing.p.beach_rate),
        parameters=(Parameter("beach_rate", "per year", "Transmission on the beaches"),),
        synonyms=("fisherfolk",),
    )
)


def effect(c):
    buys = c.buys("fishermen", 0)
    reached = c.model.control("beach_coverage", "prep", 0, "proportion", "Men reached", buys=buys)
    c.delivers("beach", "fishermen", "people", reached * c.groups["fishermen"].size)
    return {("infection", "fishermen"): 1 - reached / 2}


def cost(trajectory, costing):
    return costing.price("beach_visit") * trajectory.of("beach_cost", "fishermen")


add_programme(
    Programme(
        "beach",
        "Beach clinics",
        effect,
        cost,
        unit_costs={"beach_visit": "USD per person-year"},
        sliders={"Beaches": (Slider("beach_coverage", "Men whom clinics reach", 1, usual=0),)},
    )
)


@job("Writing the briefs", reads=["forecast"], writes=files("{model}", "beaches.csv"))
def beaches(task):
    """Keep the impact among men who fish."""
    impact = read_result(task.file("impact.csv"))
    write_csv(task.outputs[0], impact[impact["population"] == "fishermen"])
PLUGIN
echo 'plugins: [beaches]' >>config/config.yaml
cat >config/priors.yaml <<'PRIORS'
priors:
  combined:
    fishing_share: {value: 0.01, unit: proportion, source: made up}
    fishing_exit_rate: {value: 0.1, unit: per year, source: made up}
    beach_rate: {range: [0.05, 0.2], distribution: lognormal, unit: per year, source: made up}
PRIORS
cat >config/costs.yaml <<'COSTS'
costs:
  unit_costs:
    beach_visit: {value: 3, unit: USD per person-year, price_year: 2024, source: made up}
allocation:
  programmes:
    beach: {label: Beach clinics, control: beach_coverage, most: 1}
COSTS
cat >config/futures.yaml <<'FUTURES'
futures:
  busy_beaches:
    label: Risk on the beaches doubles
    scale: {beach_rate: 2, beach_visit: 1.5}
    watch_incidence: fishermen
    reason: The catch may grow.
    source: made up
    weight: 0.1
FUTURES
cat >>config/scenarios.yaml <<'SCENARIO'
    beach_clinics:
      label: Clinics reach four in five men who fish
      start_year: 2027
      ramp_years: 2
      set: {beach_coverage: 0.8}
SCENARIO
mkdir -p data/budgets
cat >data/budgets/treasury_plan.csv <<'BUDGET'
Year,Government (KES billion),United States (USD million),Other donors (USD million)
FY2027/28,40,180,90
FY2028/29,45,120,80
BUDGET
cat >data/incoming/beach_survey.csv <<'SURVEY'
Landing,Who,Yr,Prev,Tested,Clerk
Usenge,Fisherfolk,2025,12.5,400,A
SURVEY
cat >data/incoming/beach_survey.csv.yaml <<'MAPPING'
columns: {Landing: area, Who: population, Yr: year, Prev: value, Tested: n, Clerk: ignore}
constants: {indicator: prevalence, unit: percent, source: Example beach survey}
MAPPING
# The chains are as short as they can be.
cat >tiny.yaml <<'OVERLAY'
models: [combined]
calibration: {walkers: 16, warmup_steps: 20, steps: 40, max_steps: 40, thin: 5}
forecast: {draws: 40}
backtests: {models: []}
briefs: {counties: [Busia]}
OVERLAY
"$python" -m corridor run --configfile config/test.yaml --configfile tiny.yaml

# The old code's own answers, in each future, to scenarios that the release does not hold.
"$python" - <<'ANSWERS'
import pandas as pd

import corridor

asked = {"donor_cut": 0.3, "lenacapavir_coverage": 0.6, "beach_coverage": 0.5}
release, tables = corridor.load_release(), {}
for future in release.manifest["config"]["futures"]:
    result = release.run_scenario(asked, start_year=2029, ramp_years=4, future=future)
    limited = release.run_scenario(asked, counties=["Homa Bay", "corridor"], future=future)
    for name, table in {
        "impact": result.impact,
        "expected_impact": result.expected_impact,
        "forecast": result.forecast.query("year == 2040"),
        "county_impact": limited.county_impact.query("county in ['Homa Bay', 'Busia', 'Wajir']"),
    }.items():
        tables.setdefault(name, []).append(table.assign(future=future))
for name, parts in tables.items():
    pd.concat(parts).to_csv(f"../{name}.csv", index=False, float_format="%.10g")
ANSWERS

# Pictures, pages, work files and most rows of the longest tables are left out, to keep it small.
find results -mindepth 1 -maxdepth 1 ! -name releases ! -name latest ! -name published.txt \
  ! -name README.md -exec rm -r {} +
find results/releases -type f \( -name '*.png' -o -name '*.svg' -o -name '*.pdf' -o -name '*.html' \
  -o -name '*.xlsx' -o -name '*.docx' -o -name impact_by_year.csv -o -name forecast_by_age.csv \
  -o -name history.csv -o -name run.json -o -name data_report.json \
  -o -path '*/combined/*.npz' -o -path '*/counties/forecast.csv' \) -delete
"$python" - <<'TRIMMING'
import re
from pathlib import Path

import xarray as xr

kept = {
    "combined/forecast": "baseline,.*,20(25|40),",
    "combined/ledger": "baseline,2027,",
    "counties/impact": "beach_clinics,",
    "counties/expected_impact": "beach_clinics,",
}
for table, start in kept.items():
    for path in Path("results/releases").glob(f"*/{table}.csv"):
        header, *rows = path.read_text().splitlines(keepends=True)
        path.write_text(header + "".join(row for row in rows if re.match(start, row)))
for path in Path("results/releases").glob("*/*/posterior.nc"):
    xr.load_datatree(path).drop_nodes("prior").to_netcdf(path, engine="h5netcdf")
TRIMMING
rm -rf .snakemake __pycache__ tiny.yaml docs/images docs/papers
cd ..
tar --owner 0 --group 0 --numeric-owner --create --file - ./* | xz -9e >"$archive"
