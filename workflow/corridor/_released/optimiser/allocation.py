"""allocation.csv: the split of an extra budget, or of a cut, that does the most good on average."""

from typing import Any

import numpy as np
import pandas as pd

from corridor._released.optimiser.programmes import SCALE, Outcome, Programmes
from corridor._released.splits import best_split as best_split
from corridor.calibration.intervals import with_mean
from corridor.config.slices import AllocationSlice
from corridor.economics.costing.appraisal import ratio
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.expected import icer
from corridor.economics.decisions.splitting import Ranking
from corridor.engine.curves import Array

# Overlaps only lower a programme's value, so what a budget this much larger leaves out stays out.
_CONTENDERS_WITHIN = 1.5
_WORTH_TESTING = 0.005


class Allocator:
    """It chooses on a few draws, and reports on all of them."""

    def __init__(self, economy: Economy, settings: AllocationSlice) -> None:
        self.economy, self.settings = economy, settings.allocation
        self.unseen = np.isfinite(economy.baseline.infections.sum(axis=1))
        solved = np.flatnonzero(self.unseen)
        seen = solved[:: max(1, len(solved) // self.settings.draws)][: self.settings.draws]
        self.unseen[seen] = False
        few = economy.on_draws(seen)
        few.costing = few.costing.with_means_of(economy.costing)
        self.more, self.less = (Programmes(few, self.settings, is_cut=c) for c in (False, True))

    def of_budget(self, budget: float) -> tuple[pd.DataFrame, dict[str, Any]]:
        programmes = self.less if budget < 0 else self.more
        money = min(abs(budget), programmes.most_money[-1] * (1 + 1e-9))
        proportional = np.eye(len(programmes.members))[-1]
        shares, at_start = self.best_shares(programmes, money)
        best, even = (self._on_all(programmes, s * money) for s in (shares, proportional))
        if np.nanmean(best.gain) < np.nanmean(even.gain):
            shares, best = proportional, even
        stretches = programmes.stretches(shares * money)
        # A move is right if that money does more there than spread over every line.
        surely = [
            self._chance(self._on_all(programmes, own * money).gain - share * even.gain)
            if share >= _WORTH_TESTING and not own[-1]
            else np.nan
            for own, share in zip(np.diag(shares), shares, strict=True)
        ]
        table = pd.DataFrame(
            {
                "budget_usd_per_year": budget,
                "programme": list(programmes.members),
                "label": [programme.label for programme in programmes.members.values()],
                "share": shares,
                "usd_per_year": np.sign(budget) * shares * money + 0,
                "control": [programme.control for programme in programmes.members.values()],
                "level": programmes.levels(stretches),
                "proportional_share": self._todays_shares(programmes),
                "probability_first_choice": programmes.first_choices
                / programmes.first_choices.sum(),
                "probability_right": surely,
            }
        )
        better = best.gain - even.gain
        scale = programmes.controls(programmes.stretches(proportional * money))[SCALE]
        outcome = {
            "budget_usd_per_year": budget,
            "unallocated_usd_per_year": abs(budget) - money,
            "objective": self.settings.objective,
            "best_mean": max(at_start, programmes.outcome(stretches).gain.mean()),
            "grid_mean": at_start,
            **self._results(programmes, best),
            **self._limits({"proportional": even.gain, "gain_over_proportional": better}),
            **self._results(programmes, even, "proportional_"),
            "spending_scale": scale,
            "ramp_years": self.settings.ramp_years,
            "ledger_usd_per_year": np.nanmean(best.cost),
            **self._cost_per_daly(best),
            "probability_beats_proportional": self._chance(better),
            "unseen_gain_mean": np.nanmean(better[self.unseen]) if self.unseen.any() else np.nan,
        }
        median = outcome["proportional_infections_averted_median"]
        return table, outcome | {"proportional_infections_averted": median}

    def best_shares(self, programmes: Programmes, money: float) -> tuple[Array, float]:
        """Of `money`, in USD a year: (programmes,) shares, and the gain where the search began."""
        ranking, count = Ranking(programmes.curves), len(programmes.members)
        is_in = (ranking.split(_CONTENDERS_WITHIN * money) > 0) | (np.arange(count) == count - 1)

        def value(shares: Array) -> float:
            spent = np.zeros(count)
            spent[is_in] = shares * money
            return float(programmes.outcome(programmes.stretches(spent)).gain.mean())

        starts = [ranking.split(money)[is_in] / money, np.eye(count)[-1][is_in]]
        caps = np.minimum(1, programmes.most_money[is_in] / money)
        shares = np.zeros(count)
        shares[is_in], at_start = best_split(value, caps, starts)
        return shares, at_start

    def of_todays_money(self) -> tuple[pd.DataFrame, dict[str, Any]]:
        """The best move between programmes, with no more money. The unexplained line stays put."""
        sides = (self.more, self.less)
        sums = [np.zeros(len(side.members)) for side in sides]
        if all(len(side.members) > 1 for side in sides):
            giving, taking = (Ranking(side.curves[:-1]) for side in sides)
            moved = np.linspace(0, min(giving.most_money, taking.most_money), 400)
            most = max(moved, key=lambda money: giving.gain(money) + taking.gain(money))
            sums = [np.r_[ranking.split(most), 0] for ranking in (giving, taking)]
        for name in self.more.members.keys() & self.less.members.keys():
            at = [list(side.members).index(name) for side in sides]
            both = min(sums[0][at[0]], sums[1][at[1]])
            sums[0][at[0]], sums[1][at[1]] = sums[0][at[0]] - both, sums[1][at[1]] - both
        total, rows, controls = sums[0].sum(), [], dict[str, float]()
        wholes = [self._on_all(side, money).gain for side, money in zip(sides, sums, strict=True)]
        for side, money, other in zip(sides, sums, wholes[::-1], strict=True):
            controls |= side.controls(side.stretches(money))
            for (name, programme), own in zip(side.members.items(), np.diag(money), strict=True):
                if own.any():
                    gain = self._on_all(side, own).gain + other * own.sum() / total
                    usd, level = own.sum() * (-1 if side.is_cut else 1), controls[programme.control]
                    rows.append(
                        (name, programme.label, usd, programme.control, level, self._chance(gain))
                    )
        columns = ["programme", "label", "usd_per_year", "control", "level", "probability_right"]
        outcome = self.more.outcome_of(controls, self.economy)
        gained = {"moved_usd_per_year": total, "objective": self.settings.objective}
        gained |= self._results(self.more, outcome)
        gained |= {"probability_better": self._chance(outcome.gain)}
        return pd.DataFrame(rows, columns=columns), gained

    def rival_splits(self, budget: float) -> Array:
        """By draw, the net benefit of the best split, and of each that puts one programme first."""
        programmes = self.less if budget < 0 else self.more
        money, ranking = min(abs(budget), programmes.most_money[-1]), Ranking(programmes.curves)
        splits = [ranking.split(money)]
        for index, most in enumerate(programmes.most_money):
            others = [curve for at, curve in enumerate(programmes.curves) if at != index]
            first = min(money, most)
            splits += (
                [np.insert(Ranking(others).split(money - first), index, first)] if others else []
            )
        outcomes = (self._on_all(programmes, split) for split in splits)
        benefits = (self.economy.benefit(o.course, o.paid_for) for o in outcomes)
        threshold = self.economy.settings.threshold_usd_per_daly.value
        return np.column_stack([threshold * gain - cost for gain, cost in benefits])

    def _on_all(self, programmes: Programmes, money: Array) -> Outcome:
        return programmes.outcome_of(programmes.controls(programmes.stretches(money)), self.economy)

    def _todays_shares(self, programmes: Programmes) -> Array:
        """Each programme's share of today's budget: what stopping it would save on its own line."""
        few, costing = programmes.economy, programmes.economy.costing
        usual, shares = costing.all_services(few.baseline), []
        for programme in list(programmes.members.values())[:-1]:
            if few.model.controls[programme.control].is_spending:
                cost = costing.treatment(few.baseline)
            else:
                without = programmes.outcome_of({programme.control: 0}, few, for_life=False).course
                cost = usual - costing.all_services(without)
            shares.append(max(0, cost[:, -1].mean()))
        total = max(few.projector.setting.inputs["last_spending"].values[0], sum(shares))
        return np.r_[shares, total - sum(shares)] / total

    def _results(
        self, programmes: Programmes, outcome: Outcome, prefix: str = ""
    ) -> dict[str, Any]:
        course, end = outcome.course, outcome.course.forecast_years
        baseline, costing = self.economy.baseline, self.economy.costing
        found = {
            "infections_averted": programmes.gain(course, self.economy, "infections"),
            "dalys_averted": costing.dalys(baseline) - costing.dalys(course),
            "deaths_averted": (baseline.deaths - course.deaths)[:, :end].sum(axis=1),
            "lifetime_dalys_averted": programmes.gain(course, self.economy, "dalys"),
        }
        return self._limits({prefix + name: draws for name, draws in found.items()})

    def _cost_per_daly(self, outcome: Outcome) -> dict[str, Any]:
        gain, cost = self.economy.benefit(outcome.course, outcome.paid_for)
        cost, gain = (draws[np.isfinite(gain + cost)] for draws in (cost, gain))
        found, expected = ratio(cost, gain), icer(cost, gain)
        return {
            **{
                f"usd_per_daly_{end}": found.get(end, np.nan)
                for end in ("median", "lower", "upper")
            },
            "icer": expected["mean"],
            "expected_reading": expected["reading"],
        }

    def _limits(self, results: dict[str, Array]) -> dict[str, Any]:
        return {
            f"{name}_{end}": float(value)
            for name, draws in results.items()
            for end, value in with_mean(draws[np.isfinite(draws)]).items()
        }

    def _chance(self, gain: Array) -> float:
        return float((gain[np.isfinite(gain)] > 0).mean())
