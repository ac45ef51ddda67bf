"""Series from the data that more than one model reads."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from corridor.engine.curves import Curve

if TYPE_CHECKING:
    from corridor.ingest.evidence import Evidence


def continued(early: Curve, points: Mapping[float, float]) -> dict[float, float]:
    """The data, after those assumed points that come before the first of them."""
    assumed = zip(early.times, early.values, strict=True)
    return {
        **{time: value for time, value in assumed if time < min(points, default=math.inf)},
        **points,
    }


def spending_index(evidence: "Evidence", early: Curve) -> Curve:
    """Total spending over its last reported value."""
    spending = continued(early, evidence.series("spending", "all_ages"))
    return Curve.through({time: usd / spending[max(spending)] for time, usd in spending.items()})


def head_count(evidence: "Evidence", population: str) -> tuple[float, float]:
    """The time of a key population's latest count, and that count."""
    return max(evidence.series("population_size", population).items())
