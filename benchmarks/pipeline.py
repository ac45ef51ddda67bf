"""The default run from nothing, a changed scenario, and each stage at ten times its size."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import yaml

from corridor.config.load import load_config
from corridor.files import write_json
from corridor.progress import say
from corridor.template import start_project

TIMES = 10
NEW_SCENARIO = {"added": {"start_year": 2028, "ramp_years": 1, "set": {"ring_coverage": 0.3}}}


def snakemake(project: Path, overlay: dict, *targets: str) -> dict:
    """The wall time, and the time and peak memory of each job that ran."""
    (project / "overlay.yaml").write_text(yaml.safe_dump(overlay))
    options = ["--cores", "8", "--configfile", "overlay.yaml"]
    # A cache of its own, so that the first run pays for compiling.
    cache = {"CORRIDOR_CACHE": str(project / "cache")}
    start = time.time()
    command = [sys.executable, "-m", "snakemake", *targets, *options]
    done = subprocess.run(
        command, cwd=project, env=os.environ | cache, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stdout + done.stderr)
    seconds, jobs = time.time() - start, {}
    for path in sorted((project / "results/benchmarks").rglob("*.tsv")):
        if path.stat().st_mtime > start:
            job = pd.read_csv(path, sep="\t").iloc[0]
            name = path.relative_to(project / "results/benchmarks").with_suffix("").as_posix()
            jobs[name] = {"seconds": float(job["s"]), "peak_mb": float(job["max_rss"])}
    return {"seconds": seconds, "jobs": jobs}


def growth(small: dict, large: dict) -> dict:
    """Over the jobs that both ran."""
    names = small["jobs"].keys() & large["jobs"].keys()
    before, after = (sum(run["jobs"][name]["seconds"] for name in names) for run in (small, large))
    peak = max(large["jobs"][name]["peak_mb"] for name in names)
    return {"jobs": sorted(names), "seconds": after, "time_ratio": after / before, "peak_mb": peak}


def main(output: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder)
        start_project(project)
        say("The default run, from nothing")
        whole = snakemake(project, {})
        say("A changed scenario")
        changed = snakemake(project, {"scenarios": {"combined": NEW_SCENARIO}})
        idle = snakemake(project, {"scenarios": {"combined": NEW_SCENARIO}})

        say("Ten times the scenarios, then the draws")
        config, tables = (
            load_config(project / "config"),
            [f"results/combined/{n}.csv" for n in ("impact", "costs")],
        )
        copies = {
            f"{name}_{copy}": scenario.model_dump()
            for name, scenario in config.scenarios["combined"].items()
            for copy in range(TIMES - 1)
        }
        scenarios = snakemake(project, {"scenarios": {"combined": copies}}, *tables)
        # Thinned less, so that the posterior holds that many draws.
        many = {"forecast": {"draws": TIMES * config.forecast.draws}, "calibration": {"thin": 30}}
        draws = snakemake(project, many, *tables)
        draws["jobs"] = {
            n: job for n, job in draws["jobs"].items() if not n.count("sample") and "best" not in n
        }

        say("Ten times the observations")
        # The real studies again under other names, in this temporary folder alone.
        rows = pd.read_csv(project / "results/observations.csv").query("use == 'target'")
        local = rows[rows["area"] != "Kenya"].drop(columns=["file", "use"])
        for copy in range((TIMES - 1) * len(rows) // len(local) + 1):
            renamed = local.assign(area=local["area"] + f" {copy}")
            renamed.to_csv(project / f"data/incoming/copy {copy}.csv", index=False)
        observations = snakemake(project, {}, "results/combined/posterior.nc")

    write_json(
        output,
        {
            "pipeline_seconds": whole["seconds"],
            "peak_job_mb": max(job["peak_mb"] for job in whole["jobs"].values()),
            "changed_scenario_seconds": changed["seconds"],
            "nothing_new_seconds": idle["seconds"],
            "ten_times": {
                "observations": growth(whole, observations),
                "scenarios": growth(whole, scenarios),
                "draws": growth(whole, draws),
            },
            "rules": whole["jobs"],
        },
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
