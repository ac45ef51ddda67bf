"""regret.csv: the best split in each future, and that of minimax regret (Savage 1951)."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from corridor._released.optimiser.programmes import Programmes
from corridor._released.splits import minimax_split
from corridor.config.futures import CENTRAL, ROBUST
from corridor.economics.costing.economy import Economy
from corridor.economics.decisions.splitting import Ranking
from corridor.engine.curves import Array

# Splits that differ by less than this share of the money are run as one.
_ALIKE = 0.04
_CANDIDATE_DRAWS = 48


class Contest:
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
    outcome = programmes.outcome_of(programmes.controls(programmes.stretches(money)), economy)
    dalys, cost = economy.benefit(outcome.course, outcome.paid_for)
    return np.array([dalys, economy.settings.threshold_usd_per_daly.value * dalys - cost])
