"""Draws as tables of medians with central 95% intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from corridor.engine.curves import Array
from corridor.engine.declaration import Model
from corridor.engine.solver import Figure


def intervals(draws: Array) -> dict[str, Array]:
    """A row of `draws` is one draw."""
    # NumPy's quantile gives the same, but its selection is several times slower than this sort.
    ordered = np.array(draws.T, order="C")
    ordered.sort()
    positions = np.array([0.5, 0.025, 0.975]) * (len(draws) - 1)
    below, above = (ordered[..., end(positions).astype(int)] for end in (np.floor, np.ceil))
    limits = below + (above - below) * (positions % 1)
    median, lower, upper = np.where(np.isnan(ordered[..., -1:]), np.nan, limits).T
    return {"median": median, "lower": lower, "upper": upper}


def figure_table(model: Model, figures: Sequence[Figure], draws: Array) -> pd.DataFrame:
    outputs = [model.reported[model.output_key(f.indicator, f.population, f.age)] for f in figures]
    return pd.DataFrame(figures)[["population", "indicator", "year"]].assign(
        **intervals(draws),
        unit=[output.unit for output in outputs],
        age=[output.age for output in outputs],
    )
