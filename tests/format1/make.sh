#!/usr/bin/env bash
# Makes project.tar.xz: an analyst's project of format 1, with one small release in it.
# Give it the Python of an environment in which commit 60c5238 is installed.
set -euo pipefail
python=$1
archive="$(cd "$(dirname "$0")" && pwd)/project.tar.xz"
cd "$(mktemp -d)"
"$python" -m corridor init project
cd project

"$python" - <<'EDITS'
from pathlib import Path


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text, old
    Path(path).write_text(text.replace(old, new, 1))


edit("config/scenarios.yaml", "  combined:\n", """  combined:
    ring_from_2030:
      label: The ring reaches 40% from 2030
      start_year: 2030
      ramp_years: 2
      set: {ring_coverage: 0.4}
""")
edit("config/scenarios.yaml", "set: {circumcision_scale: 2}", "set: {circumcision_scale: 2.5}")
edit("config/scenarios.yaml", """    donor_cut_25_low_loss:
      label: Donors cut 25%, low loss of treatment
      start_year: 2027
      ramp_years: 1
      set: {donor_cut: 0.25, treatment_loss_rate: 0}
""", "")
edit("config/costs.yaml", "range: [19, 44]", "range: [25, 50]")
edit("config/costs.yaml", "value: 500", "value: 700")
edit("config/priors.yaml", "range: [0.8, 3]", "range: [0.9, 2.5]")
edit("config/config.yaml", "seed: 20261220", "seed: 7")
edit("data/key_populations.csv", "1990,0.18,,,331", "1990,0.19,,,331")
edit("workflow/rules/ingest.smk", "mem_mb=2000", "mem_mb=3000")
with open("data/corrections.csv", "a") as file:
    file.write("exclude,KAIS 2012,incidence,,,,,,,,,,,,An example\n")
with open("Snakefile", "a") as file:
    file.write('\n\nrule mine:\n    input: rules.ingest.output.observations\n')
    file.write('    output: "results/mine.txt"\n    shell: "wc -l <{input} >{output}"\n')
Path("data/incoming/malaba.csv").write_text(
    "indicator,population,area,year,value,n,source\n"
    "prevalence,truckers,Malaba,2025,8.1%,700,Example survey\n"
)
# Every model is in the release, on chains that are as short as they can be.
Path("tiny.yaml").write_text("""models: [combined, circumcision, funding, border, prep]
calibration: &short {walkers: 16, warmup_steps: 20, steps: 40, max_steps: 40, thin: 5}
forecast: {draws: 40}
backtests: {models: []}
model_settings:
  {circumcision: &own {calibration: *short}, funding: *own, border: *own, prep: *own}
""")
EDITS
"$python" -m corridor run --configfile config/test.yaml --configfile tiny.yaml

# The old code's own answers to scenarios that the release does not hold.
"$python" - <<'ANSWERS'
import corridor

asked = {"donor_cut": 0.3, "lenacapavir_coverage": 0.6, "clearance_days": 3}
result = corridor.load_release().run_scenario(asked, start_year=2029, ramp_years=4)
result.impact.to_csv("../impact.csv", index=False)
result.forecast.to_csv("../forecast.csv", index=False)
ANSWERS
"$python" -m corridor analyse combined --year 2010 --results results/latest >../r0.json

# Pictures, pages, work files and most forecasts are left out, to keep it small.
find results -mindepth 1 -maxdepth 1 ! -name releases ! -name latest ! -name published.txt \
  ! -name README.md -exec rm -r {} +
find results/releases -type f \( -name '*.png' -o -name '*.svg' -o -name '*.pdf' -o -name '*.html' \
  -o -name '*.xlsx' -o -name '*.npz' -o -name experiments.csv -o -name impact_by_year.csv \) -delete
"$python" - <<'TRIMMING'
from pathlib import Path

import xarray as xr

for path in Path("results/releases").glob("*/*/forecast.csv"):
    kept = ("scenario,", "baseline,")
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(line for line in lines if line.startswith(kept)))
for path in Path("results/releases").glob("*/*/posterior.nc"):
    xr.load_datatree(path).drop_nodes("prior").to_netcdf(path, engine="h5netcdf")
TRIMMING
rm -r .snakemake tiny.yaml docs/images docs/papers
cd ..
tar --owner 0 --group 0 --numeric-owner --create --file - ./* | xz -9e >"$archive"
