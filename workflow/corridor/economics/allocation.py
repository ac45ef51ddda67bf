"""allocation.csv: the split of an extra budget, or of a cut, that does the most good on average."""

import itertools
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize

from corridor.calibration.intervals import intervals
from corridor.config.slices import AllocationSlice
from corridor.economics.economy import Economy
from corridor.economics.programmes import Programmes
from corridor.engine.curves import Array
from corridor.errors import CheckError
from corridor.files import write_csv
from corridor.progress import Progress

_GRID_PARTS = 3
_GRID_TOLERANCE = 1e-3

Value = Callable[[Array], float]


def allocate(settings: AllocationSlice, output: Path) -> None:
    wanted = settings.allocation
    economy = Economy(settings, output.parent, wanted.draws)
    budgets = sorted({budget for budget in wanted.budgets_usd_per_year if budget})
    progress = Progress("Allocation, budgets", len(budgets))
    tables, outcomes = [], []
    for is_cut, same_kind in itertools.groupby(budgets, key=lambda budget: budget < 0):
        programmes = Programmes(economy, wanted, is_cut=is_cut)
        for budget in same_kind:
            table, outcome = _allocate_one(programmes, budget)
            tables.append(
                table.assign(kes_per_year=table["usd_per_year"] * settings.costs.kes_per_usd.value)
            )
            outcomes.append(outcome)
            progress.advance()
    write_csv(output, pd.concat(tables), digits=9)
    write_csv(output.with_name("allocation_outcomes.csv"), pd.DataFrame(outcomes), digits=9)


def best_split(value: Value, caps: Array, starts: list[Array]) -> tuple[Array, float]:
    """The best shares that sum to 1 within `caps`; and the value of the coarse grid's best."""
    on_grid = max([*coarse_grid(caps), *starts], key=value)
    scale = abs(value(on_grid)) or 1
    found = [on_grid]
    for start in (on_grid, *starts):
        result = minimize(
            lambda shares: -value(shares) / scale,
            start,
            method="SLSQP",
            bounds=[(0, cap) for cap in caps],
            constraints={"type": "eq", "fun": lambda shares: shares.sum() - 1},
            options={"eps": 1e-5, "ftol": 1e-6, "maxiter": 60},
        )
        if abs(result.x.sum() - 1) < 1e-6:
            found.append(np.where(result.x < 1e-7, 0, result.x))
    best = max(found[1:], key=value, default=None)
    if best is None or value(best) < value(on_grid) - _GRID_TOLERANCE * scale:
        raise CheckError(
            "The optimiser did worse than a coarse grid. Try other budgets in costs.yaml."
        )
    return max(best, on_grid, key=value), value(on_grid)


def coarse_grid(caps: Array) -> Iterator[Array]:
    """Every split into thirds. What a programme cannot absorb goes to the others."""
    for chosen in itertools.combinations_with_replacement(range(len(caps)), _GRID_PARTS):
        yield filled(np.bincount(chosen, minlength=len(caps)) / _GRID_PARTS, caps)


def filled(weights: Array, caps: Array) -> Array:
    """Shares in proportion to `weights`, as far as the caps allow."""
    if caps.sum() <= 1 + 1e-9:
        return caps / caps.sum()
    weights = weights / weights.sum() + 1e-9
    return np.minimum(
        caps, brentq(lambda k: np.minimum(caps, k * weights).sum() - 1, 0, 2e9) * weights
    )


def _allocate_one(programmes: Programmes, budget: float) -> tuple[pd.DataFrame, dict[str, Any]]:
    money = min(abs(budget), programmes.most_money.sum())
    caps = programmes.most_money / money

    def gains(shares: Array, objective: str | None = None) -> Array:
        return programmes.gain(programmes.run(programmes.stretches(shares * money)), objective)

    proportional = filled(programmes.current_spending(), caps)
    best, on_grid = best_split(lambda shares: float(gains(shares).mean()), caps, [proportional])
    table = pd.DataFrame(
        {
            "budget_usd_per_year": budget,
            "programme": list(programmes.members),
            "label": [programme.label for programme in programmes.members.values()],
            "share": best,
            "usd_per_year": np.sign(budget) * best * money + 0,
            "control": [programme.control for programme in programmes.members.values()],
            "level": programmes.levels(programmes.stretches(best * money)),
            "proportional_share": proportional,
            "probability_first_choice": programmes.first_choices / programmes.first_choices.sum(),
        }
    )
    results = {
        "infections_averted": gains(best, "infections"),
        "dalys_averted": gains(best, "dalys"),
        "proportional": gains(proportional),
        "gain_over_proportional": gains(best) - gains(proportional),
    }
    outcome = {
        "budget_usd_per_year": budget,
        "unallocated_usd_per_year": abs(budget) - money,
        "objective": programmes.settings.objective,
        "best_mean": gains(best).mean(),
        "grid_mean": on_grid,
    }
    for name, draws in results.items():
        outcome |= {f"{name}_{end}": value for end, value in intervals(draws).items()}
    return table, outcome
