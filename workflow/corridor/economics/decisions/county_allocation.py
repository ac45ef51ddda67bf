"""The county allocation job: where each programme's money should go, and each county's verdicts."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from corridor.base.files import read_result, write_csv
from corridor.base.progress import Progress
from corridor.calibration.intervals import with_mean
from corridor.catalogue.areas import county_names
from corridor.config.readings import CENTRE, NATIONAL_PROGRAMMES
from corridor.config.slices import CountyAllocationSlice
from corridor.counties.geography import COUNT
from corridor.counties.shares import Shares
from corridor.economics.decisions.best_buys import best_buys, county_verdicts
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.responses import CURVES, Curves, Response
from corridor.economics.decisions.splitting import Ranking
from corridor.economics.decisions.sums import allocate_sum
from corridor.engine.curves import Array
from corridor.jobs.declaration import Task

_NOBODY = 1e-15
_OBJECTIVES = {"dalys": "lifetime_dalys_averted", "infections": "infections_averted"}


def write_county_allocation(task: Task[CountyAllocationSlice]) -> None:
    settings, curves, shares = (
        task.settings,
        Curves.read(task.file(CURVES)),
        Shares.read(task.file("shares.npz")),
    )
    whole_runs = read_result(task.file(f"{task.model}/allocation_outcomes.csv")).to_dict("records")
    sides = {
        cut: CountyAllocator(Steps.of(curves.side(is_cut=cut), curves.objective), shares)
        for cut in (False, True)
    }
    progress, tables, outcomes = Progress("Counties, allocation", len(whole_runs) + 1), [], []
    for run in whole_runs:
        budget = run["budget_usd_per_year"]
        table, outcome = sides[budget < 0].of_budget(budget, settings.by_county.fairness_floor, run)
        tables.append(table)
        outcomes.append(outcome)
        progress.advance()
    write_csv(task.file("counties/allocation.csv"), pd.concat(tables), digits=9)
    write_csv(task.file("counties/allocation_outcomes.csv"), pd.DataFrame(outcomes), digits=9)
    write_csv(task.file("best_buys.csv"), best_buys(curves, shares))
    write_csv(task.file("verdicts.csv"), county_verdicts(curves, shares))
    rate, steps = settings.costs.kes_per_usd.value, sides[False].steps
    own_sums = [
        allocate_sum(
            steps.in_county(shares, at), curves.judge, settings.by_county.own_sum_kes, rate
        ).assign(county=name)
        for at, name in enumerate(county_names())
    ]
    write_csv(
        task.file("own_sums.csv"),
        pd.concat(own_sums)[["county", *own_sums[0].columns[:-1]]],
        digits=9,
    )
    progress.advance()


class CountyAllocator:
    """Each programme has the money that the nation's split gives it, so the two splits agree.

    A county's curve is the nation's, with its share of the cost and its share of the gain.
    """

    def __init__(self, steps: Steps, shares: Shares) -> None:
        self.steps, self.shares, self.draws = steps, shares, steps.gains.dalys.shape[1]
        self.is_local = np.array([bool(own.county_weights) for own in steps.responses])

    def aimed(self, response: Response, money: float, floor: float) -> Array:
        """(counties,). Each gets at least `floor` of its share by need, if it can use that much."""
        costs, weights = self._costs(response), self._weights(response, self.steps.objective)
        gains = getattr(response.gains, self.steps.objective) @ weights / self.draws
        # Off the corridor there are no truckers, and a curve needs some length.
        across = Ranking(
            [(response.money * max(costs[c], _NOBODY), gains[:, c]) for c in range(COUNT)]
        )
        need = self.shares.of("with_hiv", self.draws).mean(axis=0)
        floors = np.minimum(floor * money * need, costs * response.most_money)

        def sums(freely: float) -> Array:
            return np.maximum(floors, across.split(freely)) * (costs > 0)

        # The floors' money comes off the worst buys elsewhere.
        if sums(money).sum() <= money:
            return sums(money)
        return (
            floors
            if floors.sum() >= money
            else sums(brentq(lambda freely: sums(freely).sum() - money, 0, money))
        )

    def gain(self, response: Response, money: Array, objective: str) -> Array:
        """By draw, from (counties,) USD a year."""
        as_if_national = np.divide(
            money, self._costs(response), out=np.zeros(COUNT), where=money > 0
        )
        by_county = getattr(response.gains_at(response.scale_up_for(as_if_national)), objective)
        return (by_county.T * self._weights(response, objective)).sum(axis=1)

    def of_budget(
        self, budget: float, floor: float, whole_run: dict[str, Any]
    ) -> tuple[pd.DataFrame, dict[str, Any]]:
        responses, money, aim = (
            self.steps.responses,
            self.steps.split(abs(budget)),
            self.steps.objective,
        )
        # A floor is a claim on new money.
        floor = floor if budget > 0 else 0
        local = [
            (own, usd) for own, usd in zip(responses, money, strict=True) if own.county_weights
        ]
        splits = {
            "aimed": [
                self.aimed(own, usd, floor) if usd else np.zeros(COUNT) for own, usd in local
            ],
            "by_need": [self.aimed(own, usd, 1) if usd else np.zeros(COUNT) for own, usd in local],
            "uniform": [usd * self._costs(own) for own, usd in local],
        }
        outcome = {
            name: whole_run[name]
            for name in ("budget_usd_per_year", "unallocated_usd_per_year", "objective")
        }
        for objective, name in _OBJECTIVES.items():
            by_step = getattr(self.steps.gains, objective)
            taken = self.steps.taken(abs(budget))
            at_centre = (taken * ~self.is_local[self.steps.programme]) @ by_step
            # Programmes overlap. Every split is given the overlap that the nation's whole run has.
            kept = whole_run[f"{name}_mean"] / ((taken @ by_step).mean() or 1)
            best, by_need, even = (
                kept
                * sum(
                    (
                        self.gain(own, usd, objective)
                        for (own, _), usd in zip(local, split, strict=True)
                        if usd.any()
                    ),
                    at_centre,
                )
                for split in splits.values()
            )
            outcome |= _limits({name: best, f"uniform_{name}": even})
            if objective == aim:
                outcome |= _limits(
                    {
                        "gain_over_uniform": best - even,
                        "gain_if_shared_by_need": (by_need - even) * (1 if budget > 0 else np.nan),
                    }
                )
                outcome |= {
                    "fairness_floor": floor,
                    "relative_gain": (best - even).mean() / abs(even.mean()),
                    "probability_beats_uniform": (best > even).mean(),
                    "kept_after_overlap": kept,
                }
        rows = [
            (county, own.programme, split[at])
            for at, county in enumerate(county_names())
            for (own, _), split in zip(local, splits["aimed"], strict=True)
        ]
        table = pd.DataFrame(
            [*rows, (CENTRE, NATIONAL_PROGRAMMES, money[~self.is_local].sum())],
            columns=["county", "programme", "usd_per_year"],
        )
        table.insert(0, "budget_usd_per_year", budget)
        return table.assign(usd_per_year=np.sign(budget) * table["usd_per_year"] + 0), outcome

    def _costs(self, response: Response) -> Array:
        return self.shares.of(response.county_weights[0], self.draws).mean(axis=0)

    def _weights(self, response: Response, objective: str) -> Array:
        _, infections, health = response.county_weights
        return self.shares.of(health if objective == "dalys" else infections, self.draws)


def _limits(results: dict[str, Array]) -> dict[str, float]:
    return {
        f"{name}_{end}": float(value)
        for name, draws in results.items()
        for end, value in with_mean(draws).items()
    }
