"""A calibrated model's reproduction number in a given year."""

from collections.abc import Sequence

import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.calibration.setting import Setting
from corridor.engine.curves import Array
from corridor.engine.field import Linearisation, spectral_radius

DRAWS = 500
_STEPS_PER_YEAR = 8


def reproduction_numbers(setting: Setting, sets: Array, years: Sequence[int]) -> pd.DataFrame:
    """The infections that one would cause, in a population without HIV, at that year's rates.

    The year's treatment, condoms, PrEP and circumcision are all in force.
    """
    model = setting.model
    unseeded = sets.copy()
    unseeded[:, [name in model.seed_parameters for name in model.parameters]] = 0
    times = [year + 0.5 for year in years]
    solution = setting.solver.for_states(times, setting.inputs, _STEPS_PER_YEAR).run(unseeded)
    states = solution.values.reshape(len(sets), len(years), -1)[~solution.failed]
    linear = Linearisation(model, setting.inputs)
    rows = []
    for index, year in enumerate(years):
        matrices = linear.next_generation(times[index], states[:, index], sets[~solution.failed])
        radii = spectral_radius(matrices)
        rows.append({"year": year, **intervals(radii), "probability_above_one": (radii > 1).mean()})
    return pd.DataFrame(rows)
