"""A calibrated model with a draw of prices for each posterior draw."""

from pathlib import Path

from corridor.calibration.priors import draw_from
from corridor.calibration.stored import StoredCalibration
from corridor.calibration.streams import Stream, random_stream
from corridor.config.schema import Scenario
from corridor.config.slices import EconomySlice
from corridor.economics.costing import Costing
from corridor.economics.volumes import OUTPUTS, Volumes
from corridor.scenarios.projection import Projector


class Economy:
    def __init__(self, settings: EconomySlice, results: Path, draws: int) -> None:
        stored, costs = StoredCalibration.open(results), settings.costs
        sets = stored.parameter_sets(draws)
        random = random_stream(stored.settings.seed, Stream.COSTS)
        prices = draw_from({**costs.unit_costs, **costs.weights}, len(sets), random)
        self.costing = Costing(prices, costs.discount_rate.value)
        self.projector = Projector(stored.setting, sets, settings.forecast, OUTPUTS)
        self.baseline = self.run(None)

    def run(self, scenario: Scenario | None) -> Volumes:
        """A draw that the solver rejects is NaN throughout."""
        return Volumes.from_outputs(self.projector.by_output(self.projector.run(scenario)))
