"""Quantities that are known in advance for every year."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Curve:
    """Straight lines between points, level before the first and after the last."""

    times: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def through(cls, points: Mapping[float, float]) -> "Curve":
        times = sorted(points)
        return cls(tuple(map(float, times)), tuple(float(points[time]) for time in times))

    @classmethod
    def constant(cls, value: float) -> "Curve":
        return cls((0.0,), (float(value),))

    @classmethod
    def ramp(cls, start: float, years: float) -> "Curve":
        """0 until `start`, 1 from `years` later. With 0 years it is a step."""
        return cls((start, start + years), (0.0, 1.0))

    @classmethod
    def steps(cls, points: Mapping[float, float]) -> "Curve":
        """0 until the first point; then each value holds until the next."""
        times, values = [], [0.0]
        for time in sorted(points):
            times += [float(time)] * 2
            values += [float(points[time])] * 2
        return cls(tuple(times), tuple(values[:-1]))

    def __call__(self, time: ArrayLike) -> Array:
        return np.interp(np.asarray(time, dtype=float), self.times, self.values)

    def just_before(self, times: Array) -> Array:
        """The same, but at a step it has the earlier value: 1 January is not felt in December."""
        values = self(times)
        for index, (time, following) in enumerate(pairwise(self.times)):
            if time == following:
                values[times == time] = self.values[index]
        return values
