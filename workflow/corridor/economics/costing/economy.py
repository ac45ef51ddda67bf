"""A calibrated model with a draw of prices for each posterior draw."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from corridor.calibration.priors import draw_from
from corridor.calibration.stored import StoredCalibration
from corridor.calibration.streams import Stream, random_stream
from corridor.config.futures import CENTRAL, Future, PooledSettings
from corridor.config.schema import Scenario
from corridor.config.slices import EconomySlice
from corridor.counties.division import Division
from corridor.counties.shares import shares_beside
from corridor.economics.costing.incremental import Costing
from corridor.economics.costing.trajectory import Key, Trajectory, all_outputs, health_outputs
from corridor.engine.curves import Array, Curve
from corridor.engine.declaration import WORKING
from corridor.engine.solver import Observable
from corridor.ingest.evidence import FITTED, Evidence
from corridor.scenarios.futures import factor_on, in_future, in_futures
from corridor.scenarios.levers import scenario_inputs
from corridor.scenarios.outlook import outlook
from corridor.scenarios.projection import Projector

# Past the forecast nothing jumps, so the steps that served calibration serve again.
_LATER_STEPS_PER_YEAR = 2


class Economy:
    def __init__(
        self, settings: EconomySlice, results: Path, draws: int, future: str = CENTRAL
    ) -> None:
        """For any `future` but the central one, the settings need `futures` and `pooled` too."""
        self.stored, self.settings = StoredCalibration.open(results), settings.costs
        self.evidence = Evidence.read(results.parent / FITTED)
        setting, costs = self.stored.setting, settings.costs
        declared, pooled = (
            getattr(settings, "futures", {}),
            getattr(settings, "pooled", PooledSettings()),
        )
        self.outlook = outlook(self.stored, future, declared, pooled, draws)
        self.model, sets = setting.model, self.outlook.sets
        self.projector = Projector(setting, sets, settings.forecast, all_outputs(self.model))
        setting, self._health = self.projector.setting, health_outputs(self.model)
        end = settings.forecast.to_year + 1
        later = range(end, end + costs.years_after_forecast)
        steps = max(_LATER_STEPS_PER_YEAR, self.stored.settings.calibration.steps_per_year)
        figures = [
            Observable(what, who, y, *age) for what, who, *age in self._health for y in later
        ]
        inputs = setting.inputs | {"after_forecast": Curve.constant(1)}
        # Rounding moves a draw's lifetime DALYs by about 0.4, and their mean by about 0.01.
        may_round = self.stored.settings.calibration.single_precision
        solver = setting.solver.in_single_precision if may_round else setting.solver
        self._later = solver.for_figures(figures, inputs, steps, end)
        years, steps = self.projector.years, settings.forecast.steps_per_year
        self._forecast = setting.solver.for_figures(
            self.projector.figures, setting.inputs, steps, years[0], end
        )
        if self.outlook.ways:
            self.projector = in_futures(self.projector, self.outlook.changes)
        self.baseline = self.run(None)

        self.price_index = Curve.through(self.evidence.series("price_index", "all_ages"))
        self.price_year = int(self.price_index.times[-1])
        random = random_stream(self.stored.settings.seed, Stream.COSTS)
        prices = draw_from({**costs.unit_costs, **costs.weights}, len(sets), random)
        for name, cost in costs.unit_costs.items():
            prices[name] = prices[name] / self.price_level(cost.price_year)
        prices = {name: own * factor_on(name, self.outlook.changes) for name, own in prices.items()}
        found = self.baseline.outputs
        today = {k[1]: found[k][:, 0] for k in found if k[::2] == ("new_diagnoses", WORKING)}
        self.costing = Costing(
            prices, costs.discount_rate.value, costs.years_left.by_age, today, costs.has_own_finding
        )

    def price_level(self, year: int) -> float:
        """Over that of the last year of prices. Later years are in that year's dollars."""
        return float(self.price_index(year + 0.5)) / self.price_index.values[-1]

    def run(
        self,
        scenario: Scenario | None,
        *,
        for_life: bool = True,
        inputs: Mapping[str, Curve] | None = None,
    ) -> Trajectory:
        """With `for_life`, every control goes back to baseline after the forecast, and the model
        runs on."""
        if scenario and scenario.counties is not None and inputs is None:
            return self._run_limited(scenario, for_life=for_life)
        projector, count = self.projector, len(self.projector.figures)
        curves = dict(inputs or {}) | (scenario_inputs(self.model, scenario) if scenario else {})
        values = self._forecast.with_inputs(curves).run(projector.sets, projector.starts).values
        outputs = _by_output(projector.outputs, values[:, :count])
        if for_life:
            later = self._later.run(projector.sets, values[:, count:]).values
            for key, more in _by_output(self._health, later).items():
                outputs[key] = np.hstack([outputs[key], more])
        return Trajectory(outputs, len(projector.years) - 1)

    def _run_limited(self, scenario: Scenario, *, for_life: bool) -> Trajectory:
        usual = self.baseline if for_life else self.baseline.within_forecast()
        division = Division(
            shares_beside(self.stored.folder),
            self.model,
            scenario,
            usual.with_crowding(),
            lambda national: self.run(national, for_life=for_life).with_crowding(),
        )
        return Trajectory(division.national(), usual.forecast_years)

    def paid_for(self, scenario: Scenario, trajectory: Trajectory) -> Trajectory:
        """What the scenario's change in total spending would bring by itself."""
        own = {key: to for key, to in scenario.set.items() if self.model.controls[key].is_spending}
        if not own or own == scenario.set:
            return trajectory if own else self.baseline
        return self.run(scenario.model_copy(update={"set": own}), for_life=False)

    def history(self, first_year: int) -> Trajectory:
        """The baseline, from that year to the end of the forecast."""
        years = range(first_year - 1, self.projector.years.stop)
        values = self.projector.from_the_start(self.projector.figures_for(years)).values
        return Trajectory(_by_output(self.projector.outputs, values), len(years) - 1)

    def with_parameters_scaled(self, factors: Mapping[str, Array]) -> "Economy":
        """From the year before the forecast; history stays as fitted. Each factor is by draw."""
        other = self.on_draws(np.arange(len(self.projector.sets)))
        for name, factor in factors.items():
            other.projector.sets[:, list(self.model.parameters).index(name)] *= factor
        other.baseline = other.run(None)
        return other

    def in_future(self, future: Future) -> "Economy":
        other = copy.copy(self)
        prices = {n: own * future.scale.get(n, 1) for n, own in self.costing.prices.items()}
        other.costing = replace(self.costing, prices=prices)
        if future.incidence_fall is not None or future.scale.keys() & self.model.parameters.keys():
            other.projector = in_future(self.projector, future)
            other.baseline = other.run(None)
        return other

    def solved(self) -> "Economy":
        """Without the rare draws whose baseline the solver rejects."""
        is_solved = np.isfinite(self.baseline.infections.sum(axis=1))
        return self if is_solved.all() else self.on_draws(np.flatnonzero(is_solved))

    def on_draws(self, chosen: np.ndarray) -> "Economy":
        part = copy.copy(self)
        part.projector, part.outlook = (
            self.projector.on_draws(chosen),
            self.outlook.on_draws(chosen),
        )

        def cut(arrays: Mapping) -> dict:
            return {name: values[chosen] for name, values in arrays.items()}

        part.baseline = replace(self.baseline, outputs=cut(self.baseline.outputs))
        costing = self.costing
        part.costing = replace(
            costing, prices=cut(costing.prices), diagnoses=cut(costing.diagnoses)
        )
        return part

    def benefit(
        self, trajectory: Trajectory, paid_for: Trajectory, *, is_free: bool = False
    ) -> tuple[Array, Array]:
        """The DALYs that it averts and its net cost, both to the end of life.

        With `is_free`, health pays only for the change in treatment.
        """
        costing = self.costing
        gain = costing.lifetime_dalys(self.baseline) - costing.lifetime_dalys(trajectory)
        net = costing.net_cost(trajectory, paid_for, self.baseline)
        return gain, net - costing.purchases(trajectory, paid_for) if is_free else net


def _by_output(keys: list[Key], values: Array) -> dict[Key, Array]:
    return dict(zip(keys, values.reshape(len(values), len(keys), -1).swapaxes(0, 1), strict=True))
