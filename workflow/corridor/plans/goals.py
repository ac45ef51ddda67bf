"""A goal, as figures that each draw must reach."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit

from corridor.catalogue.indicators import INDICATORS
from corridor.catalogue.observations import PROPORTION
from corridor.config.plans import BY, KEEP_SERVICES, KEEP_TREATMENT, NATIONAL_GOAL
from corridor.config.slices import PlanSlice
from corridor.economics.costing.economy import Economy
from corridor.economics.costing.goal import goal_ceiling
from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.solver import Observable
from corridor.plans.services import targets_of

_TINY = 1e-9


@dataclass(frozen=True)
class Goal:
    """A draw meets it if it reaches every figure."""

    figures: list[Observable]
    # (draws, figures).
    wanted: Array
    units: list[str]
    # The year by which programmes must be at their new level, if it has one.
    by: int | None = None

    def on_draws(self, count: int) -> "Goal":
        return Goal(self.figures, self.wanted[:count], self.units, self.by)

    def margins(self, values: Array) -> Array:
        """By how much each is passed, on the log or the logit scale. A rejected draw falls
        short."""
        passed = self._signs * (self._scaled(values) - self._scaled(self.wanted))
        return np.nan_to_num(passed, nan=-1)

    def chance(self, values: Array) -> float:
        return float((self.margins(values) >= 0).all(axis=1).mean())

    def table(self, values: Array, unaided: Array, chance: float) -> pd.DataFrame:
        """`reached` is for the draw that just has that chance."""
        margins = self.margins(values)
        wanted = self.wanted.mean(axis=0)

        def reached(own: Array) -> Array:
            ratios = self._signs * own / self.wanted
            return self._signs * np.nanquantile(ratios, 1 - chance, axis=0) * wanted

        rows = pd.DataFrame(
            [(own.indicator, own.population, own.year) for own in self.figures],
            columns=["indicator", "population", "year"],
        ).assign(
            wanted=wanted,
            reached=reached(values),
            with_nothing_added=reached(unaided),
            chance=(margins >= 0).mean(axis=0),
            unit=self.units,
        )
        hardest = np.argsort(np.quantile(margins, 1 - chance, axis=0), kind="stable")
        return rows.iloc[hardest].drop_duplicates(["indicator", "population"]).sort_index()

    @property
    def _signs(self) -> Array:
        known = (INDICATORS.get(figure.indicator) for figure in self.figures)
        return np.array([-1.0 if own and own.is_harm else 1.0 for own in known])

    def _scaled(self, values: Array) -> Array:
        is_share = np.array(self.units) == PROPORTION
        return np.where(is_share, logit(values.clip(_TINY, 1 - _TINY)), np.log(values.clip(_TINY)))


def goal_of(given: Any, economy: Economy, settings: PlanSlice) -> Goal:
    """`given` is a plan's `goal`, and not a sum."""
    projector, model = economy.projector, economy.model
    draws = len(projector.sets)
    if given in (KEEP_TREATMENT, KEEP_SERVICES):
        kept = [
            own for own in targets_of(model) if given == KEEP_SERVICES or own.indicator == "on_art"
        ]
        figures = [
            Observable(own.indicator, own.population, year, own.ages)
            for own in kept
            for year in projector.years[1:]
        ]
        usual = projector.run(None, figures).values
        exists = np.flatnonzero(usual.min(axis=0) > 0)
        wanted = settings.planning.kept_share * usual[:, exists]
        return Goal([figures[at] for at in exists], wanted, ["people"] * len(exists))
    if given == NATIONAL_GOAL:
        year, ceiling = (
            settings.goal.to_year,
            goal_ceiling(economy, settings.goal, settings.estimate_sources),
        )
        return Goal(
            [Observable("new_infections", "all_ages", year)], ceiling[:, None], ["people"], year
        )
    year, parts = int(given[BY]), list(stated_values(given, model))
    return Goal(
        [Observable(what, who, year) for what, who, _ in parts],
        np.tile([value for *_, value in parts], (draws, 1)),
        [model.outputs[what, who].unit for what, who, _ in parts],
        year,
    )


def stated_values(goal: dict[str, Any], model: Model) -> Iterator[tuple[str, str, float]]:
    """One that names no population is for the first of everyone, adults, and whoever has it."""
    for what, value in goal.items():
        if what != BY:
            known = [who for own, who in model.outputs if own == what]
            usual = next((who for who in ("all_ages", "adults", *known) if who in known), "")
            by_population = value if isinstance(value, dict) else {usual: value}
            yield from ((what, who, wanted) for who, wanted in by_population.items())
