"""The few draws on which a future that only tests the advice is run."""

import numpy as np
from numpy.typing import NDArray

from corridor.economics.costing.economy import Economy
from corridor.economics.what_if.subsample import representative_draws


def stress_draws(economy: Economy, count: int) -> NDArray[np.intp]:
    """They have nearly the means of all the draws, in what an option's value most turns on."""
    usual, costing = economy.baseline, economy.costing
    health = [
        usual.infections[:, [0, usual.forecast_years - 1]],
        costing.present(usual.infections),
        costing.present(usual.deaths),
    ]
    diagnoses = [costing.present(own) for own in usual.by_group("new_diagnoses").values()]
    return representative_draws(
        np.column_stack([*health, *diagnoses, *costing.prices.values()]), count
    )
