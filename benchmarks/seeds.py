"""Both fits and every verdict again with other seeds. It fails if the advice moves."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

from corridor.base.files import read_result
from corridor.base.template import start_project
from corridor.config.schema import FORMAT_VERSION

BUDGET_USD, MOST_SHIFT = 10e6, 0.05
_TARGETS = ("combined/verdicts", "combined/allocation", "counties/verdicts", "plans/plans")


def run_with(seed: int, folder: Path) -> Path:
    """A folder that has been run already is only brought up to date."""
    start_project(folder)
    settings = {"format_version": FORMAT_VERSION, "seed": seed}
    (folder / "config/config.yaml").write_text(yaml.safe_dump(settings))
    command = [sys.executable, "-m", "snakemake", *(f"results/{name}.csv" for name in _TARGETS)]
    print(f"Seed {seed}", flush=True)
    subprocess.run([*command, "--cores", "8", "--quiet"], cwd=folder, check=True)
    return folder / "results"


def verdicts(results: Path) -> pd.DataFrame:
    scenarios, details, programmes, counties = (
        read_result(results / f"{name}.csv")
        for name in (
            "combined/verdicts",
            "combined/verdict_details",
            "combined/programme_verdicts",
            "counties/verdicts",
        )
    )
    named = [
        scenarios.merge(details).assign(option=scenarios["scenario"]),
        programmes.assign(option="new money for " + programmes["programme"]),
        counties.assign(
            option=counties["county"] + ": " + counties["question"] + " " + counties["programme"]
        ),
    ]
    return pd.concat(named).set_index("option")[["verdict", "is_close", "icer"]]


def report(runs: list[Path]) -> list[str]:
    """Prints what differs, and returns what should not have."""
    judged = pd.concat([*map(verdicts, runs)], axis=1, keys=range(len(runs))).swaplevel(axis=1)
    differing = judged[judged["verdict"].nunique(axis=1) > 1]
    print(
        f"{len(differing)} of {len(judged)} verdicts differ.",
        differing.sort_index(axis=1).to_string(),
        sep="\n",
    )
    splits = (read_result(own / "combined/allocation.csv") for own in runs)
    shares = pd.concat(
        [
            own[own["budget_usd_per_year"] == BUDGET_USD].set_index("programme")["share"]
            for own in splits
        ],
        axis=1,
    )
    print(shares[shares.any(axis=1)].round(3).to_string())
    plans = (read_result(own / "plans/plans.csv").set_index("plan") for own in runs)
    print(pd.concat([own[["reachable", "extra_kes"]] for own in plans], axis=1).to_string())
    unmarked = differing.index[~differing["is_close"].any(axis=1)]
    return [*unmarked, *shares.index[shares.max(axis=1) - shares.min(axis=1) > MOST_SHIFT]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=[1, 2, 3])
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the runs")
    parser.add_argument(
        "--with-results", type=Path, nargs="*", default=[], help="finished runs to compare too"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        runs = [
            run_with(seed, Path(arguments.keep or scratch, str(seed))) for seed in arguments.seeds
        ]
        moved = report([*arguments.with_results, *runs])
    sys.exit(f"These moved with the seed: {moved}" if moved else 0)


if __name__ == "__main__":
    main()
