"""The county allocation job: each budget split over counties and programmes together."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from corridor._released.optimiser.programmes import Programmes
from corridor.calibration.intervals import with_mean
from corridor.catalogue.areas import county_names
from corridor.counties.apportionment import county_weights_of
from corridor.counties.geography import COUNT
from corridor.counties.shares import Shares
from corridor.economics.decisions.splitting import Ranking
from corridor.engine.curves import Array

_NOBODY = 1e-15
_OBJECTIVES = {"dalys": "lifetime_dalys_averted", "infections": "infections_averted"}


class CountyAllocator:
    """A county's curve is the nation's, with its share of the cost and its share of the gain.

    Money is by county and programme, and positive for a cut too.
    """

    def __init__(self, programmes: Programmes, shares: Shares) -> None:
        self.programmes, economy = programmes, programmes.economy
        self.objective, draws = programmes.settings.objective, len(economy.projector.sets)
        reaches = [
            county_weights_of(economy.model.controls[p.control])
            for p in programmes.members.values()
        ]
        self._costs = np.column_stack([shares.of(r.services, draws).mean(axis=0) for r in reaches])
        self._need = shares.of("with_hiv", draws).mean(axis=0)
        self._weights = {
            "dalys": [shares.of(reach.health, draws) for reach in reaches],
            "infections": [shares.of(reach.infections, draws) for reach in reaches],
        }
        gains, sums = programmes.draw_gains, [money for money, _ in programmes.curves]
        self._curves = {o: [*map(PchipInterpolator, sums, found)] for o, found in gains.items()}
        self._uses = uses = _without_rival_products(programmes)
        own = [gains[self.objective][p] @ self._weights[self.objective][p] / draws for p in uses]
        # Off the corridor there are no truckers, and a curve needs some length.
        costs = np.maximum(self._costs, _NOBODY)
        by_county = [
            [(sums[p] * costs[c, p], gain[:, c]) for p, gain in zip(uses, own, strict=True)]
            for c in range(COUNT)
        ]
        self._national = Ranking([programmes.curves[p] for p in uses])
        self._within = [*map(Ranking, by_county)]
        self._across = Ranking([curve for curves in by_county for curve in curves])

    def uniform(self, money: float) -> Array:
        """The best national split, taken to the same level in every county."""
        return self._costs * self._placed(self._national.split(money))

    def aimed(self, money: float, floor: float) -> Array:
        floors = np.minimum(floor * money * self._need, [own.most_money for own in self._within])

        def sums(freely: float) -> Array:
            return np.maximum(floors, self._across.split(freely).reshape(COUNT, -1).sum(axis=1))

        # The floors' money comes off the worst buys elsewhere.
        if sums(money).sum() <= money:
            found = sums(money)
        elif floors.sum() >= money:
            found = floors
        else:
            found = sums(brentq(lambda freely: sums(freely).sum() - money, 0, money))
        splits = zip(self._within, found, strict=True)
        return np.array([self._placed(own.split(total)) for own, total in splits]) * (
            self._costs > 0
        )

    def gain(self, money: Array, objective: str) -> Array:
        """By draw, with each programme on its own."""
        as_if_national = np.divide(money, self._costs, out=np.zeros_like(money), where=money > 0)
        curves = zip(
            self._curves[objective], self._weights[objective], as_if_national.T, strict=True
        )
        return np.sum(
            [(curve(at).T * weights).sum(axis=1) for curve, weights, at in curves], axis=0
        )

    def of_budget(self, budget: float, floor: float) -> tuple[pd.DataFrame, dict[str, Any]]:
        programmes = self.programmes
        money = min(abs(budget), self._national.most_money)
        # A floor is a claim on new money.
        floor = 0 if programmes.is_cut else floor
        aimed, uniform = self.aimed(money, floor), self.uniform(money)
        together = programmes.outcome(programmes.stretches(uniform.sum(axis=0))).course
        outcome: dict[str, Any] = {
            "budget_usd_per_year": budget,
            "unallocated_usd_per_year": abs(budget) - money,
            "objective": self.objective,
            "fairness_floor": floor,
        }
        for objective, name in _OBJECTIVES.items():
            # Programmes overlap. Every split is given the overlap that the uniform one has.
            apart = self.gain(uniform, objective).mean()
            kept = (
                programmes.gain(together, programmes.economy, objective).mean() / apart
                if apart
                else 1
            )
            best, even = (kept * self.gain(split, objective) for split in (aimed, uniform))
            outcome |= _limits({name: best, f"uniform_{name}": even})
            if objective == self.objective:
                by_need = kept * self.gain(self.aimed(money, 1), objective)
                by_need *= np.nan if programmes.is_cut else 1
                outcome |= _limits({"gain_over_uniform": best - even})
                outcome |= _limits({"gain_if_shared_by_need": by_need - even})
                outcome |= {
                    "relative_gain": (best - even).mean() / abs(even.mean()),
                    "probability_beats_uniform": (best > even).mean(),
                    "kept_after_overlap": kept,
                }
        table = pd.DataFrame(
            {
                "budget_usd_per_year": budget,
                "county": np.repeat(county_names(), len(programmes.members)),
                "programme": np.tile(list(programmes.members), COUNT),
                "usd_per_year": np.sign(budget) * aimed.ravel() + 0,
            }
        )
        return table, outcome

    def _placed(self, split: Array) -> Array:
        return np.bincount(self._uses, split, len(self.programmes.members)).astype(float)


def _without_rival_products(programmes: Programmes) -> list[int]:
    """PrEP products reach the same women, so only the one that buys most gets new money."""
    controls = [programme.control for programme in programmes.members.values()]
    firsts = [gains[1] / money[1] for money, gains in programmes.curves]
    uses = set(range(len(controls)))
    for products in () if programmes.is_cut else programmes.economy.model.exclusive_shares:
        rivals = [at for at, control in enumerate(controls) if control in products]
        uses -= set(sorted(rivals, key=firsts.__getitem__)[:-1])
    return sorted(uses)


def _limits(results: dict[str, Array]) -> dict[str, float]:
    return {
        f"{name}_{end}": float(value)
        for name, draws in results.items()
        for end, value in with_mean(draws).items()
    }
