"""Functions that earlier releases had. Most took one path, and wrote more files beside it."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from corridor.config.schema import DataSettings
from corridor.engine.curves import Array
from corridor.ingest.selection.roles import use_of, uses_in_words
from corridor.ingest.selection.uses import decide_uses
from corridor.jobs.declaration import Task
from corridor.running.registry import JOBS

_EVIDENCE = ("fitted.csv", "history.csv", "counties.csv", "revisions.csv", "figures.csv")


@dataclass(frozen=True)
class _TaskBeside(Task):
    beside: Path = Path()
    # By name or pattern, the paths that the caller gave.
    given: Mapping[str, Any] = field(default_factory=dict)

    def file(self, name: str) -> Path:
        if name in self.given:
            return self.given[name]
        if name in _EVIDENCE:
            return self.results / "evidence" / name
        return self.results / name if "/" in name else self.beside / name

    def files(self, pattern: str) -> list[Path]:
        return self.given.get(pattern) or sorted(self.beside.glob(pattern))


def run_beside(
    job: str, settings: Any, folder: Path, beside: Path, given: Mapping[str, Any]
) -> None:
    """`folder` is the model's, and `beside` is where the job's other files are."""
    task = _TaskBeside(settings, folder.parent, folder.name, 1, [], [], beside, given)
    JOBS[job].function(task)


def ingest(settings: DataSettings, observations: Path, report_path: Path) -> None:
    results = observations.parent
    given = {"observations.csv": observations, "data_report.json": report_path}
    run_beside("ingest", settings, results / "combined", results, given)


def summarise(
    settings: Any, observations: Path, best_fit: Path, ensembles: Sequence[Path], to: Path
) -> None:
    given = {"fitted.csv": observations, "revisions.csv": observations.with_name("revisions.csv")}
    run_beside(
        "summarise", settings, to, to, given | {"best_fit.json": best_fit, "*.npz": ensembles}
    )


def cost_scenarios(settings: Any, output: Path) -> None:
    run_beside("costs", settings, output.parent, output.parent, {"costs.csv": output})


def allocate(settings: Any, output: Path) -> None:
    run_beside("allocate", settings, output.parent, output.parent, {"allocation.csv": output})


def value_futures(settings: Any, output: Path) -> None:
    run_beside("futures", settings, output.parent, output.parent, {"futures.csv": output})


def find_regrets(settings: Any, output: Path) -> None:
    run_beside("regret", settings, output.parent, output.parent, {"regret.csv": output})


def fit_counties(settings: Any, evidence: Path, national: Path, output: Path) -> None:
    given = {"counties.csv": evidence, "shares.npz": output}
    given["counties/diagnostics.json"] = output.with_name("diagnostics.json")
    run_beside("county_fit", settings, national, output.parent, given)


def forecast_counties(settings: Any, national: Path, shares: Path) -> None:
    run_beside("county_forecast", settings, national, shares.parent, {"shares.npz": shares})


def allocate_counties(settings: Any, national: Path, shares: Path) -> None:
    run_beside("county_allocate", settings, national, shares.parent, {"shares.npz": shares})


def write_changes(output: Path) -> None:
    run_beside("changes", None, output.parent / "combined", output.parent, {"changes.md": output})


def unused(why: str) -> str:
    return f"unused: {why}"


def role(row: Any) -> str:
    return use_of(row).text


def assign_uses(table: pd.DataFrame, settings: DataSettings) -> tuple[pd.DataFrame, list[str]]:
    rows, warnings = decide_uses(table, settings)
    return rows.assign(use=uses_in_words(rows)).drop(columns=["reason", "detail"]), warnings


def coarse_grid(caps: Array) -> Iterator[Array]:
    """Every split into thirds. What a programme cannot absorb goes to the others."""
    for chosen in itertools.combinations_with_replacement(range(len(caps)), 3):
        yield filled(np.bincount(chosen, minlength=len(caps)) / 3, caps)


def filled(weights: Array, caps: Array) -> Array:
    """Shares in proportion to `weights`, as far as the caps allow."""
    if caps.sum() <= 1 + 1e-9:
        return caps / caps.sum()
    weights = weights / weights.sum() + 1e-9
    factor = brentq(lambda k: np.minimum(caps, k * weights).sum() - 1, 0, 2e9)
    return np.minimum(caps, factor * weights)
