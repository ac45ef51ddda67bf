"""What a plan may buy, and the scenario that a set of those choices makes."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from corridor.config.fields import BASELINE
from corridor.config.plans import PlanSettings
from corridor.config.schema import Scenario
from corridor.config.slices import PlanSlice
from corridor.economics.decisions.responses import Response
from corridor.engine.curves import Array
from corridor.engine.declaration import Model

LIMIT, GROWTH, FLOOR = "its limit", "how fast it can grow", "a floor"
_NEAR, _MOST_NAMED = 1e-3, 4


@dataclass(frozen=True)
class Choice:
    """A share of a cut to make up, or a programme. Its amount runs from 0 to 1, which is its
    limit."""

    # In `spend`: a programme's name, or the control of a part.
    name: str
    label: str
    control: str
    # A programme's curve, from the priorities.
    response: Response | None = None

    def level(self, amount: float) -> float:
        return float(self.response.level(amount) if self.response else amount)

    def amount(self, level: float) -> float:
        return (level - self.level(0)) / (self.level(1) - self.level(0))


def funding_of(plan: PlanSettings, settings: PlanSlice) -> tuple[str, Scenario]:
    """A project that has dropped the shipped funding plans on its baseline."""
    name = plan.funding or settings.planning.funding
    if name in settings.scenarios:
        return name, settings.scenarios[name]
    return BASELINE, Scenario(start_year=settings.forecast.from_year, ramp_years=0, set={})


class Menu:
    """Amounts are arrays with an entry for each of `choices`."""

    def __init__(
        self,
        model: Model,
        settings: PlanSlice,
        plan: PlanSettings,
        choices: Sequence[Choice],
        by: int | None,
    ) -> None:
        self.model, self.settings, self.plan = model, settings, plan
        self.funding = funding_of(plan, settings)[1]
        self.choices = [own for own in choices if own.control not in self.funding.set]
        is_dated = all(isinstance(value, dict) for value in self.funding.set.values())
        self.start = settings.forecast.from_year if is_dated else self.funding.start_year
        # A programme rises in equal yearly steps.
        self.years = max(
            1, by - self.start + 1 if by else math.ceil(settings.allocation.ramp_years)
        )
        self.most = np.array([self._most(own) for own in self.choices])
        self.least = self.floors(plan.floors)
        # A floor is the user's own word on what can be done.
        self.most = np.maximum(self.most, self.least)

    def floors(self, levels: Mapping[str, float]) -> Array:
        return np.clip(
            [own.amount(levels.get(own.control, own.level(0))) for own in self.choices], 0, 1
        )

    def scenario(self, amounts: Array) -> Scenario:
        """Its own controls are dated paths, so they need no start and no ramp."""
        chosen = [
            (own, amount) for own, amount in zip(self.choices, amounts, strict=True) if amount > 0
        ]
        paths: dict[str, dict[float, float]] = {}
        for own, amount in chosen:
            steps = self.years if own.response else 1
            paths[own.control] = {
                self.start + step: own.level(amount * (step + 1) / steps)
                for step in range(steps)
                if self.start + step <= self.settings.forecast.to_year
            }
        self._within_one_audience(paths)
        if any(own.response for own, _ in chosen):
            paths |= {
                name: {self.start: value} for name, value in self.settings.allocation.given.items()
            }
        return self.funding.model_copy(
            update={
                "label": self.plan.label,
                "start_year": self.start,
                "set": paths | self.funding.set,
                "paid_by": self.plan.paid_by or self.funding.paid_by,
            }
        )

    def table(self, amounts: Array) -> pd.DataFrame:
        rows = []
        for own, amount, least, most in zip(
            self.choices, amounts, self.least, self.most, strict=True
        ):
            if amount <= 0:
                continue
            if least > 0 and amount < least + _NEAR:
                held_by = FLOOR
            elif amount > most - _NEAR:
                held_by = LIMIT if most == 1 else GROWTH
            else:
                held_by = ""
            rows.append(
                (own.control, own.label, own.level(0), own.level(amount), own.level(most), held_by)
            )
        return pd.DataFrame(rows, columns=["control", "label", "usual", "level", "most", "held_by"])

    def what_binds(self, amounts: Array, worth: Array) -> str:
        """Of the choices that can go no further, those that are `worth` most."""
        held = [
            at
            for at in np.argsort(-worth)
            if amounts[at] > max(self.least[at], self.most[at] - _NEAR)
        ]
        named = (
            f"{self.choices[at].label} ({LIMIT if self.most[at] == 1 else GROWTH})"
            for at in held[:_MOST_NAMED]
        )
        return (
            f"What holds it back most: {'; '.join(named)}."
            if held
            else "Nothing more that it may buy would help."
        )

    def _most(self, choice: Choice) -> float:
        if not choice.response:
            return 1
        rises = self.settings.planning.most_yearly_rise
        rise = (
            rises.proportion
            if self.model.controls[choice.control].unit == "proportion"
            else rises.ratio
        )
        return min(
            1,
            float(choice.response.scale_ups[-1]),
            choice.amount(choice.level(0) + rise * self.years),
        )

    def _within_one_audience(self, paths: Mapping[str, dict[float, float]]) -> None:
        """PrEP's products reach the same people, so together they cover no more than all of
        them."""
        for shares in self.model.exclusive_shares:
            own = [paths[name] for name in shares if name in paths]
            for year in own[0] if own else ():
                total = max(1, sum(path[year] for path in own))
                for path in own:
                    path[year] /= total
