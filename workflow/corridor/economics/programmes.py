"""Turns money for each programme into a scenario, and a scenario into what it averts."""

from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from corridor.config.economics import AllocationSettings, Programme
from corridor.config.schema import Scenario
from corridor.economics.economy import Economy
from corridor.economics.volumes import Volumes
from corridor.engine.curves import Array
from corridor.engine.declaration import Purchase
from corridor.errors import CheckError

_STRETCHES = np.array([0, 0.02, 0.1, 0.25, 0.5, 0.75, 1])


class Programmes:
    """For more money, or for a cut. Money is a yearly amount, and positive either way."""

    def __init__(self, economy: Economy, settings: AllocationSettings, *, is_cut: bool) -> None:
        self.economy, self.settings, self.is_cut = economy, settings, is_cut
        self.members = {
            n: p for n, p in settings.programmes.items() if not is_cut or p.least is not None
        }
        self.years = economy.costing.present(np.ones(economy.baseline.infections.shape[1]))
        self._is_prep = np.array([self._buys(p).service == "prep" for p in self.members.values()])
        self._usual = np.array([self._usual_level(p) for p in self.members.values()])
        self._range = (
            np.array([p.least if is_cut else p.most for p in self.members.values()]) - self._usual
        )

        # Each programme alone, at several stretches: its cost curve, and its first step's value.
        self._curves, first_steps = [], []
        for index, programme in enumerate(self.members.values()):
            alone = np.eye(len(self.members))[index]
            courses = [self.run(alone * stretch) for stretch in _STRETCHES[1:]]
            costs = [self._cost(programme, course) for course in courses]
            means = np.array([0, *(cost.mean() for cost in costs)])
            rising = np.r_[True, means[1:] > np.maximum.accumulate(means)[:-1]]
            if rising.sum() < 2:
                raise CheckError(
                    f"Changing '{programme.label}' moves no money. Check its `most` and `least` "
                    "under allocation.programmes, and its unit cost."
                )
            self._curves.append((_STRETCHES[rising], means[rising]))
            first_steps.append(self.gain(courses[0]) / np.maximum(costs[0], 1e-9))
        self.most_money = np.array([money[-1] for _, money in self._curves])
        self.first_choices = np.bincount(np.argmax(first_steps, axis=0), minlength=len(first_steps))
        self._stretch_for = [PchipInterpolator(money, stretch) for stretch, money in self._curves]
        self._money_for = [PchipInterpolator(stretch, money) for stretch, money in self._curves]

    def levels(self, stretches: Array) -> Array:
        return self._usual + stretches * self._range

    def run(self, stretches: Array) -> Volumes:
        levels = zip(self.members.values(), self.levels(stretches), stretches, strict=True)
        controls = {programme.control: level for programme, level, stretch in levels if stretch}
        start = self.economy.projector.settings.from_year
        course = self.economy.run(
            Scenario(start_year=start, ramp_years=self.settings.ramp_years, set=controls)
        )
        if np.isnan(course.infections).any():
            raise CheckError(
                f"The solver failed with {controls}. Lower `most` under allocation.programmes, "
                "or raise `forecast.steps_per_year`."
            )
        return course

    def gain(self, course: Volumes, objective: str | None = None) -> Array:
        if (objective or self.settings.objective) == "dalys":
            return self._baseline_dalys - self.economy.costing.dalys(course)
        return (self.economy.baseline.infections - course.infections).sum(axis=1)

    def stretches(self, money: Array) -> Array:
        """How far each programme goes, from 0 to 1, on that money."""
        money = np.clip(money, 0, self.most_money)
        found = np.array(
            [float(curve(m)) for curve, m in zip(self._stretch_for, money, strict=True)]
        )
        sharing = np.flatnonzero(self._is_prep & (money > 0)).tolist()
        if len(sharing) > 1:
            found[sharing] = self._shared_stretches(sharing, money)
        return found

    def current_spending(self) -> Array:
        costing, baseline = self.economy.costing, self.economy.baseline
        amounts = []
        for buys in map(self._buys, self.members.values()):
            if buys.service == "prep":
                price = costing.prices[f"{buys.of}_product"] + costing.prices[f"{buys.of}_delivery"]
                volume = baseline.prep_users[buys.of]
            elif buys.service == "treatment":
                price, volume = costing.prices["art"], baseline.treatment[buys.of].volume
            else:
                price, volume = (
                    costing.prices["circumcision"],
                    baseline.circumcision[buys.of].volume,
                )
            amounts.append((price * costing.present(volume)).mean() / self.years)
        return np.array(amounts)

    @cached_property
    def _baseline_dalys(self) -> Array:
        return self.economy.costing.dalys(self.economy.baseline)

    def _shared_stretches(self, sharing: list[int], money: Array) -> Array:
        """PrEP products reach the same women, so each costs what their joint coverage does."""
        ranges = np.abs(self._range[sharing])

        def bought(coverage: float) -> Array:
            at = np.clip(coverage / ranges, 1e-6, 1)
            per_stretch = [self._money_for[i](s) / s for i, s in zip(sharing, at, strict=True)]
            return money[sharing] / np.array(per_stretch)

        coverage = brentq(lambda c: bought(c) @ ranges - c, 0, 10 * len(sharing), xtol=1e-12)
        # Money beyond the widest coverage allowed buys nothing.
        return bought(coverage) * ranges.max() / max(coverage, ranges.max())

    def _buys(self, programme: Programme) -> Purchase:
        buys = self.economy.projector.setting.model.controls[programme.control].buys
        assert buys, "config allows only controls that buy something"
        return buys

    def _usual_level(self, programme: Programme) -> float:
        buys, baseline = self._buys(programme), self.economy.baseline
        if buys.usual is not None:
            return buys.usual
        share = baseline.prep_users[buys.of] / np.maximum(sum(baseline.prep_users.values()), 1e-9)
        return float((share * baseline.prep_coverage)[:, -1].mean())

    def _cost(self, programme: Programme, course: Volumes) -> Array:
        """Its own outlay, or its own saving in a cut. Effects on other budgets are not counted."""
        costing, baseline = self.economy.costing, self.economy.baseline
        service = self._buys(programme).service
        if service == "treatment":
            finding = np.abs(costing.finding(course, baseline))
            return (costing.treatment(course, baseline)[self.is_cut] + finding) / self.years
        cost = (costing.prep if service == "prep" else costing.circumcision)(course, baseline)
        return cost / self.years * (-1 if self.is_cut else 1)
