"""Turns money for each programme into a scenario, and a scenario into what it averts."""

from functools import cached_property

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq

from corridor.config.economics import AllocationSettings, Programme
from corridor.config.schema import Scenario
from corridor.engine.curves import Array
from corridor.errors import CheckError
from corridor.scenarios.economy import Economy
from corridor.scenarios.volumes import Volumes

_STRETCHES = np.array([0, 0.02, 0.1, 0.25, 0.5, 0.75, 1])


class Programmes:
    """For more money, or for a cut. Money is a yearly amount, and positive either way."""

    def __init__(self, economy: Economy, settings: AllocationSettings, *, is_cut: bool) -> None:
        self.economy, self.settings, self.is_cut = economy, settings, is_cut
        self.members = {
            n: p for n, p in settings.programmes.items() if not is_cut or p.least is not None
        }
        self.years = economy.costing.present(np.ones(economy.baseline.infections.shape[1]))
        self._is_prep = np.array([_product(p) is not None for p in self.members.values()])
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
        for programme in self.members.values():
            if product := _product(programme):
                price = costing.prices[f"{product}_product"] + costing.prices[f"{product}_delivery"]
                volume = baseline.prep_users[product]
            elif programme.control.endswith("_treatment_scale"):
                group = programme.control.removesuffix("_treatment_scale").replace(
                    "trucker", "truckers"
                )
                price, volume = costing.prices["art"], baseline.treatment[group].volume
            else:
                group = "truckers" if programme.control.startswith("trucker") else "men"
                price, volume = costing.prices["circumcision"], baseline.circumcision[group].volume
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

    def _usual_level(self, programme: Programme) -> float:
        if product := _product(programme):
            baseline = self.economy.baseline
            share = baseline.prep_users[product] / np.maximum(
                sum(baseline.prep_users.values()), 1e-9
            )
            return float((share * baseline.prep_coverage)[:, -1].mean())
        return 1.0 if programme.control.endswith("_scale") else 0.0

    def _cost(self, programme: Programme, course: Volumes) -> Array:
        """Its own outlay, or its own saving in a cut. Effects on other budgets are not counted."""
        costing, baseline = self.economy.costing, self.economy.baseline
        if programme.control.endswith("_treatment_scale"):
            finding = np.abs(costing.finding(course, baseline))
            return (costing.treatment(course, baseline)[self.is_cut] + finding) / self.years
        cost = (costing.prep if _product(programme) else costing.circumcision)(course, baseline)
        return cost / self.years * (-1 if self.is_cut else 1)


def _product(programme: Programme) -> str | None:
    product, _, kind = programme.control.rpartition("_")
    return product if kind == "coverage" else None
