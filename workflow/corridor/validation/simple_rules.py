"""What a forecast must beat. Each rule takes a series' `past` rows, and gives (draws, years)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from corridor.engine.curves import Array

TREND_YEARS = 5
_DRAWS, _FURTHEST = 2000, 100


def no_change(past: pd.DataFrame, years: Sequence[float], random: np.random.Generator) -> Array:
    """The last value, with the spread of a random walk at the recent yearly changes."""
    logs = np.log(past["value"].to_numpy()[-TREND_YEARS:])
    spread = np.sqrt(np.mean(np.diff(logs) ** 2) * (np.array(years) - past["year"].iloc[-1]))
    return _around(logs[-1], spread, len(logs) - 1, random)


def trend(past: pd.DataFrame, years: Sequence[float], random: np.random.Generator) -> Array:
    """A line through the logarithm of the last five years, with its prediction interval.

    Two years give a line, and no interval.
    """
    recent = past.iloc[-TREND_YEARS:]
    centre, logs = recent["year"].mean(), np.log(recent["value"].to_numpy())
    seen, ahead = recent["year"].to_numpy() - centre, np.array(years) - centre
    line, freedom = np.polynomial.Polynomial.fit(seen, logs, 1), max(1, len(logs) - 2)
    variance = ((logs - line(seen)) ** 2).sum() / freedom
    spread = np.sqrt(variance * (1 + 1 / len(logs) + ahead**2 / (seen**2).sum()))
    return _around(line(ahead), spread, freedom, random)


def _around(log: Array, spread: Array, freedom: int, random: np.random.Generator) -> Array:
    """Student's t on the log scale, mirrored so that the median is the rule's own answer."""
    half = random.standard_t(freedom, _DRAWS)
    errors = spread * np.concatenate([half, [0], -half])[:, None]
    # With one degree of freedom, the furthest draws would overflow.
    return np.exp(log + errors.clip(-_FURTHEST, _FURTHEST))
