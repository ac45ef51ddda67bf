"""regret.csv: the best split in each future, and that of minimax regret (Savage 1951)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from corridor.base.files import read_result, write_csv
from corridor.base.progress import Progress
from corridor.config.futures import CENTRAL, ROBUST
from corridor.config.slices import RegretSlice
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.allocation import Allocator, middle_budget
from corridor.economics.decisions.curves import Programmes
from corridor.economics.decisions.splitting import Ranking, minimax_split
from corridor.economics.decisions.value_of_information import save_future_draws
from corridor.engine.curves import Array
from corridor.jobs.declaration import Task

# Splits that differ by less than this share of the money are run as one.
_ALIKE = 0.04
_CANDIDATE_DRAWS = 48


def write_regrets(task: Task[RegretSlice]) -> None:
    settings = task.settings
    draws = settings.allocation.draws
    economy = Economy(settings, task.folder, max(draws, settings.forecast.draws))
    wanted = settings.allocation.model_copy(
        update={"objective": "dalys", "draws": min(draws, _CANDIDATE_DRAWS)}
    )
    settings = settings.model_copy(update={"allocation": wanted})
    budgets = sorted({budget for budget in wanted.budgets_usd_per_year if budget})
    progress = Progress("Futures, splits", 2 * len(settings.futures))
    # Each future is solved twice, so that only one at a time has all its draws in memory.
    rises, cuts = {}, {}
    for name, future in settings.futures.items():
        allocator = Allocator(economy.in_future(future), settings)
        rises[name], cuts[name] = allocator.more, allocator.less
        progress.advance()
    published = read_result(task.file("allocation.csv")).set_index("budget_usd_per_year")
    money = published["usd_per_year"].abs()
    tables = {
        b: RegretTable(cuts if b < 0 else rises, b, money.loc[[b]].to_numpy()) for b in budgets
    }
    for name, future in settings.futures.items():
        in_future = economy.in_future(future)
        for table in tables.values():
            table.run_in(name, in_future)
        progress.advance()
    rate = settings.costs.kes_per_usd.value
    regrets = [row for table in tables.values() for row in table.regret_rows()]
    splits = [row for table in tables.values() for row in table.split_rows(rate)]
    write_csv(task.file("regret.csv"), pd.DataFrame(regrets), digits=9)
    write_csv(task.file("future_splits.csv"), pd.DataFrame(splits), digits=9)
    decision = {"allocation": np.array([*tables[middle_budget(budgets)].benefits.values()])}
    save_future_draws(task.file("regret_draws.npz"), settings.futures, decision)


class RegretTable:
    """Candidates come from each programme's own curve, on a few draws. Each is then run whole, on
    all the draws and in every future, and those runs alone say which is best."""

    def __init__(self, sides: Mapping[str, Programmes], budget: float, published: Array) -> None:
        self.budget, self.sides = budget, sides
        self.members, money = sides[CENTRAL].members, published.sum()
        curves = [side.curves for side in sides.values()]
        self.splits = [published]
        for split in (minimax_split(curves, money), *(Ranking(own).split(money) for own in curves)):
            if min(np.abs(split - other).sum() for other in self.splits) > 2 * _ALIKE * money:
                self.splits.append(split)
        # By future: each split's mean DALYs averted; and net benefit, as (draws, splits).
        self.dalys, self.benefits = dict[str, Array](), dict[str, Array]()

    def run_in(self, future: str, economy: Economy) -> None:
        found = np.array([_valued(self.sides[future], economy, split) for split in self.splits])
        self.dalys[future], self.benefits[future] = np.nanmean(found[:, 0], axis=-1), found[:, 1].T

    @property
    def chosen(self) -> dict[str, np.intp]:
        worst = np.max([dalys.max() - dalys for dalys in self.dalys.values()], axis=0)
        return {name: own.argmax() for name, own in self.dalys.items()} | {ROBUST: worst.argmin()}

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
            for (name, programme), usd in zip(self.members.items(), money, strict=True):
                signed = np.sign(self.budget) * usd + 0
                yield {
                    "budget_usd_per_year": self.budget,
                    "split": split,
                    "programme": name,
                    "label": programme.label,
                    "share": usd / money.sum(),
                    "usd_per_year": signed,
                    "kes_per_year": signed * kes_per_usd,
                }


def _valued(programmes: Programmes, economy: Economy, money: Array) -> Array:
    """(2, draws): DALYs averted, and net benefit."""
    outcome = programmes.outcome_of(programmes.controls(programmes.scale_ups(money)), economy)
    dalys, cost = economy.benefit(outcome.trajectory, outcome.paid_for)
    return np.array([dalys, economy.settings.threshold_usd_per_daly.value * dalys - cost])
