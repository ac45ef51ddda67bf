"""The default run at ten times the scenarios, the draws and the targets."""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from corridor.base.files import write_json
from corridor.base.progress import say
from corridor.base.template import start_project
from corridor.loading.load import load_config
from pipeline import snakemake

TIMES = 10


def growth(small: dict, large: dict) -> dict:
    """Over the jobs that both ran."""
    names = small["jobs"].keys() & large["jobs"].keys()
    before, after = (sum(run["jobs"][name]["seconds"] for name in names) for run in (small, large))
    peak = max(large["jobs"][name]["peak_mb"] for name in names)
    return {"seconds": after, "time_ratio": after / before, "peak_mb": peak, "jobs": large["jobs"]}


def ten_times(project: Path, whole: dict) -> dict:
    config = load_config(project / "config")
    say("Ten times the scenarios")
    shipped = config.scenarios["combined"]
    # All under new names, so that none is found again from the last run.
    copies = {f"{n}_{copy}": s.model_dump() for n, s in shipped.items() for copy in range(TIMES)}
    scenarios = snakemake(project, {"scenarios": {"combined": copies}})

    say("Ten times the draws")
    draws = snakemake(project, {"forecast": {"draws": TIMES * config.forecast.draws}})

    say("Ten times the targets")
    # The real studies again under other names, in this temporary folder alone.
    rows = pd.read_csv(project / "results/observations.csv").query("use == 'target'")
    local = rows[~rows["area"].str.match("Kenya$|study site")].drop(columns=["file", "use"])
    for copy in range((TIMES - 1) * len(rows) // len(local) + 1):
        renamed = local.assign(area=local["area"] + f" {copy}")
        renamed.to_csv(project / f"data/incoming/copy {copy}.csv", index=False)
    # For as many steps. So many copies of one study make a posterior that is slower to sample.
    fixed = {"calibration": {"max_steps": config.calibration.steps, "warm_start": False}}
    observations = snakemake(project, fixed, "results/combined/posterior.nc")
    sizes = {"observations": observations, "scenarios": scenarios, "draws": draws}
    return {name: growth(whole, run) for name, run in sizes.items()}


def main(output: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        start_project(Path(folder))
        say("The default run, to compare with")
        write_json(output, {"ten_times": ten_times(Path(folder), snakemake(Path(folder), {}))})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
