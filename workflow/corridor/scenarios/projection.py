"""Projects scenarios and compares each with the baseline, draw by draw."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from corridor.calibration.bound_model import BoundModel
from corridor.calibration.intervals import expectation, intervals
from corridor.config.schema import ForecastSettings, Scenario
from corridor.engine.curves import Array, Curve
from corridor.engine.solver import Observable, Solution
from corridor.scenarios.levers import scenario_inputs

AVERTED = {"new_infections": "infections_averted", "aids_deaths": "deaths_averted"}


class Projector:
    """Every scenario runs on the same parameter sets, so their differences are the scenario's."""

    def __init__(
        self,
        setting: BoundModel,
        sets: Array,
        settings: ForecastSettings,
        outputs: Sequence[tuple[str, ...]] = (),
    ) -> None:
        self.outputs: list[tuple[str, ...]] = list(outputs or setting.model.outputs)
        if "future_starts" in setting.inputs:
            starts = {"future_starts": Curve.constant(settings.from_year)}
            setting = replace(setting, inputs=setting.inputs | starts)
        self.setting, self.sets, self.settings = setting, sets, settings
        # A future changes `sets` from the year before the forecast. History keeps these.
        self.fitted_sets = sets
        # The year before the forecast shows where every scenario sets out from.
        self.years = range(settings.from_year - 1, settings.to_year + 1)
        self.figures = self.figures_for(self.years)
        # Every scenario shares its history, so that is solved once.
        history = setting.solver.for_states(
            [self.years[0]], setting.inputs, settings.steps_per_year
        )
        self.starts = history.run(sets).values

    @cached_property
    def baseline(self) -> Solution:
        return self.run(None)

    def figures_for(self, years: range) -> list[Observable]:
        return [Observable(what, who, y, *age) for what, who, *age in self.outputs for y in years]

    def run(self, scenario: Scenario | None, figures: list[Observable] | None = None) -> Solution:
        changes = scenario_inputs(self.setting.model, scenario) if scenario else {}
        inputs, steps = self.setting.inputs | changes, self.settings.steps_per_year
        plan = self.setting.solver.for_figures(
            figures or self.figures, inputs, steps, self.years[0]
        )
        return plan.run(self.sets, self.starts)

    def from_the_start(self, figures: list[Observable]) -> Solution:
        """The baseline, for figures that may lie before the forecast."""
        setting = self.setting
        return setting.solver.for_figures(
            figures, setting.inputs, self.settings.steps_per_year
        ).run(self.fitted_sets)

    def on_draws(self, chosen: np.ndarray) -> "Projector":
        part = copy.copy(self)
        vars(part).pop("baseline", None)
        part.sets, part.fitted_sets = self.sets[chosen], self.fitted_sets[chosen]
        part.starts = self.starts[chosen]
        return part

    def with_outputs(self, outputs: Sequence[tuple[str, ...]]) -> "Projector":
        other = self.on_draws(np.arange(len(self.sets)))
        other.outputs = list(outputs)
        other.figures = other.figures_for(self.years)
        return other

    def by_output(self, solution: Solution) -> dict[tuple[str, ...], Array]:
        """Each output as (draws, years), in its own unit, from the year before the forecast."""
        values = solution.values.reshape(len(self.sets), len(self.outputs), -1)
        return dict(zip(self.outputs, values.swapaxes(0, 1), strict=True))

    def infections(self, solution: Solution) -> dict[str, Array]:
        """By population: each draw's infections over the forecast."""
        outputs = self.by_output(solution).items()
        return {
            key[1]: n[:, 1:].sum(axis=1) for key, n in outputs if key == ("new_infections", key[1])
        }

    def averted(self, solution: Solution) -> dict[tuple[str, str], Array]:
        """By indicator and population: running totals in people, as (draws, forecast years)."""
        both_solved = ~(self.baseline.failed | solution.failed)
        before, after = self.by_output(self.baseline), self.by_output(solution)
        return {
            (AVERTED[what], who): np.cumsum(
                (before[what, who] - after[what, who])[both_solved, 1:], axis=1
            )
            for what, who, *age in self.outputs
            if what in AVERTED and not age
        }

    def expected_impact(self, solution: Solution) -> pd.DataFrame:
        """Means over the whole forecast."""
        return pd.DataFrame(
            {"population": population, "indicator": indicator, **expectation(totals[:, -1])}
            for (indicator, population), totals in self.averted(solution).items()
        )

    def impact_by_year(self, solution: Solution) -> pd.DataFrame:
        return pd.concat(
            pd.DataFrame(
                {
                    "population": population,
                    "indicator": indicator,
                    "from_year": self.settings.from_year,
                    "to_year": self.years[1:],
                    **intervals(totals),
                    "probability_positive": (totals > 0).mean(axis=0),
                }
            )
            for (indicator, population), totals in self.averted(solution).items()
        )
