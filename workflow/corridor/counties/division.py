"""A scenario's national effect, divided among the counties; and the part that some of them keep."""

from collections.abc import Callable, Mapping

import numpy as np

from corridor.catalogue.areas import EVERY_COUNTY
from corridor.config.schema import Scenario
from corridor.counties.apportionment import CountyWeights, parts_of
from corridor.counties.shares import Shares
from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.solver import Solution
from corridor.scenarios.projection import Projector

Key = tuple[str, ...]
# By output: an array by draw and year.
Outputs = Mapping[Key, Array]
_INFECTIONS = ("new_infections", "incidence", "paid_sex_infections")
_SERVICES = (
    "spending",
    "spending_change",
    "treatment_money",
    "treatment_pace",
    "circumcised",
    "circumcisions",
)


class Division:
    """`run` gives the outputs of a national scenario."""

    def __init__(
        self,
        shares: Shares,
        model: Model,
        scenario: Scenario,
        baseline: Outputs,
        run: Callable[[Scenario], Outputs],
    ) -> None:
        named = [EVERY_COUNTY] if scenario.counties is None else scenario.counties
        self.shares, self.baseline, self.chosen = shares, baseline, shares.chosen(named)
        self.whole = run(scenario.model_copy(update={"counties": None}))
        parts = parts_of(model, scenario)
        self._parts = {r: run(part) if len(parts) > 1 else self.whole for r, part in parts.items()}

    def change(self, key: Key) -> Array:
        """From the baseline, as (draws, years, counties), in the output's unit."""
        return sum(
            (effect[..., None] * weights[:, None] for effect, weights in self._effects(key)),
            np.zeros(1),
        )

    def national(self) -> dict[Key, Array]:
        """The baseline, with the changes in the chosen counties."""
        if self.chosen.all():
            return dict(self.whole)
        return {
            key: sum((e * w.sum(axis=1, keepdims=True) for e, w in self._effects(key)), usual)
            for key, usual in self.baseline.items()
        }

    def _effects(self, key: Key) -> list[tuple[Array, Array]]:
        """Each part's effect, and its weights. Their overlap is shared by the size of each."""
        usual = self.baseline[key]
        alone = np.array([outputs[key] - usual for outputs in self._parts.values()])
        sizes = np.abs(np.nan_to_num(alone)) + 1e-300
        overlap = self.whole[key] - usual - np.nansum(alone, axis=0)
        effects = np.nan_to_num(alone) + overlap * (sizes / sizes.sum(axis=0))
        return [
            (effect, self.chosen * self.shares.of(_weight(reach, key[0]), len(usual)))
            for effect, reach in zip(effects, self._parts, strict=True)
        ]


def projected(shares: Shares, projector: Projector, scenario: Scenario) -> Division:
    usual = projector.by_output(projector.baseline)
    model = projector.setting.model
    return Division(shares, model, scenario, usual, lambda s: projector.by_output(projector.run(s)))


def limited_solution(shares: Shares, projector: Projector, scenario: Scenario) -> Solution:
    """As `Projector.run`, for a scenario that is limited to some counties."""
    outputs = projected(shares, projector, scenario).national()
    return as_solution(np.hstack([outputs[key] for key in projector.outputs]))


def as_solution(values: Array) -> Solution:
    return Solution(values, np.isnan(values.sum(axis=1)))


def _weight(reach: CountyWeights, indicator: str) -> str:
    if indicator in _SERVICES or indicator.endswith(("_users", "_cost")):
        return reach.services
    return reach.infections if indicator in _INFECTIONS else reach.health
