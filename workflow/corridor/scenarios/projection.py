"""Projects scenarios and compares each with the baseline, draw by draw."""

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.calibration.setting import Setting
from corridor.config.schema import ForecastSettings, Scenario
from corridor.engine.curves import Array
from corridor.engine.solver import Figure, Solution
from corridor.scenarios.levers import scenario_inputs

AVERTED = {"new_infections": "infections_averted", "aids_deaths": "deaths_averted"}


class Projector:
    """Every scenario runs on the same parameter sets, so their differences are the scenario's."""

    def __init__(self, setting: Setting, sets: Array, settings: ForecastSettings) -> None:
        self.setting, self.sets, self.settings = setting, sets, settings
        # The year before the forecast shows where every scenario sets out from.
        self.years = range(settings.from_year - 1, settings.to_year + 1)
        self.figures = self.figures_for(self.years)
        self.baseline = self.run(None)

    def figures_for(self, years: range) -> list[Figure]:
        return [Figure(*output, year) for output in self.setting.model.outputs for year in years]

    def run(self, scenario: Scenario | None, figures: list[Figure] | None = None) -> Solution:
        changes = scenario_inputs(self.setting.model, scenario) if scenario else {}
        plan = self.setting.solver.for_figures(
            figures or self.figures, self.setting.inputs | changes, self.settings.steps_per_year
        )
        return plan.run(self.sets)

    def infections(self, solution: Solution) -> dict[str, Array]:
        """By population: each draw's infections over the forecast."""
        outputs = self.setting.model.outputs
        totals = solution.values.reshape(len(self.sets), len(outputs), -1)[..., 1:].sum(axis=2)
        return {
            who: totals[:, i] for i, (what, who) in enumerate(outputs) if what == "new_infections"
        }

    def averted(self, solution: Solution) -> dict[tuple[str, str], Array]:
        """By indicator and population: running totals for each draw and each forecast year."""
        outputs = self.setting.model.outputs
        both_solved = ~(self.baseline.failed | solution.failed)
        saved = (self.baseline.values - solution.values)[both_solved]
        saved = saved.reshape(len(saved), len(outputs), len(self.years))
        return {
            (AVERTED[indicator], population): np.cumsum(saved[:, index, 1:], axis=1)
            for index, (indicator, population) in enumerate(outputs)
            if indicator in AVERTED
        }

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
