"""Draws as tables of medians with central 95% intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.solver import Figure


def intervals(draws: Array) -> dict[str, Array]:
    """A row of `draws` is one draw."""
    median, lower, upper = np.quantile(draws, [0.5, 0.025, 0.975], axis=0)
    return {"median": median, "lower": lower, "upper": upper}


def figure_table(model: Model, figures: Sequence[Figure], draws: Array) -> pd.DataFrame:
    outputs = [model.outputs[figure[:2]] for figure in figures]
    return pd.DataFrame(figures)[["population", "indicator", "year"]].assign(
        **intervals(draws),
        unit=[output.unit for output in outputs],
        age=[output.age for output in outputs],
    )
