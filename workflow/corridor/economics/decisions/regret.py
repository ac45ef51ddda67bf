"""regret.csv: a stress test of the splits. Each future's own is read from its curves, and tried in
every other. `robust` is the one of those whose worst regret is least (Savage 1951)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.files import write_csv
from corridor.base.progress import Progress
from corridor.config.futures import MEASURED_ONLY, POOLED, ROBUST
from corridor.config.slices import RegretSlice
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.allocation import middle_budget
from corridor.economics.decisions.curves import FEW_SCALE_UPS, Programmes
from corridor.economics.decisions.priorities import Steps, gains_for
from corridor.economics.decisions.responses import CURVES, Curves, Response
from corridor.economics.decisions.stress import stress_draws
from corridor.economics.decisions.value_of_information import save_future_draws
from corridor.jobs.declaration import Task
from corridor.scenarios.outlook import futures_of


def write_regrets(task: Task[RegretSlice]) -> None:
    settings, pooled = task.settings, Curves.read(task.file(CURVES))
    budgets, futures = (
        sorted(set(settings.allocation.budgets_usd_per_year)),
        futures_of(task.folder, settings.futures),
    )
    progress, curves = Progress("Futures, splits", len(futures)), dict[str, list[Response]]()

    def few_of(fit: Economy) -> Economy:
        few = fit.on_draws(stress_draws(fit, settings.allocation.draws))
        few.costing = few.costing.with_means_of(fit.costing)
        return few

    central = few_of(Economy(settings, task.folder, settings.forecast.draws))
    for name, future in futures.items():
        if name == POOLED:
            curves[name] = list(pooled.responses)
        else:
            is_second = name == MEASURED_ONLY
            economy = (
                few_of(Economy(settings, task.folder, settings.forecast.draws, name))
                if is_second
                else central.in_future(future)
            )
            sides = {
                is_cut: Programmes(economy, settings.allocation, is_cut=is_cut)
                for is_cut in {b < 0 for b in budgets}
            }
            wanted = (own for own in pooled.responses if own.is_cut in sides)
            curves[name] = [
                sides[own.is_cut].response(own.programme, FEW_SCALE_UPS) for own in wanted
            ]
        progress.advance()
    tables = {
        budget: RegretTable(
            {
                name: [own for own in found if own.is_cut == (budget < 0)]
                for name, found in curves.items()
            },
            budget,
        )
        for budget in budgets
    }
    regrets = [row for table in tables.values() for row in table.regret_rows()]
    splits = [
        row
        for table in tables.values()
        for row in table.split_rows(settings.costs.kes_per_usd.value)
    ]
    write_csv(task.file("regret.csv"), pd.DataFrame(regrets), digits=9)
    write_csv(task.file("future_splits.csv"), pd.DataFrame(splits), digits=9)
    gains, value = tables[middle_budget(budgets)].gains, pooled.judge.usd_per_daly
    benefits = [
        [value * own.dalys - own.net_cost for own in gains[name]] for name in settings.futures
    ]
    save_future_draws(
        task.file("regret_draws.npz"), settings.futures, {"allocation": np.swapaxes(benefits, 1, 2)}
    )


class RegretTable:
    def __init__(self, sides: Mapping[str, Sequence[Response]], budget: float) -> None:
        self.budget, self.members = budget, next(iter(sides.values()))
        self.splits = [Steps.of(own).split(abs(budget)) for own in sides.values()]
        self.gains = {
            name: [gains_for(own, split) for split in self.splits] for name, own in sides.items()
        }
        # By future, each split's mean DALYs averted.
        self.dalys = {
            name: np.array([own.dalys.mean() for own in found])
            for name, found in self.gains.items()
        }

    @property
    def chosen(self) -> dict[str, int]:
        worst = np.max([dalys.max() - dalys for dalys in self.dalys.values()], axis=0)
        # A split ranks steps by their net cost, so another future's may gain a little more here.
        best = {
            name: at if dalys[at] == dalys.max() else int(dalys.argmax())
            for at, (name, dalys) in enumerate(self.dalys.items())
        }
        return best | {ROBUST: int(worst.argmin())}

    def regret_rows(self) -> Iterator[dict[str, Any]]:
        for split, column in self.chosen.items():
            for future, dalys in self.dalys.items():
                about = {"budget_usd_per_year": self.budget, "split": split, "future": future}
                yield about | {
                    "dalys_averted": dalys[column],
                    "regret": dalys.max() - dalys[column],
                }

    def split_rows(self, kes_per_usd: float) -> Iterator[dict[str, Any]]:
        for split, column in self.chosen.items():
            money = self.splits[column]
            for own, usd in zip(self.members, money, strict=True):
                signed = np.sign(self.budget) * usd + 0
                yield {
                    "budget_usd_per_year": self.budget,
                    "split": split,
                    "programme": own.programme,
                    "label": own.label,
                    "share": usd / money.sum(),
                    "usd_per_year": signed,
                    "kes_per_year": signed * kes_per_usd,
                }
