"""Tipping points: the value of a watched quantity at which an option starts to pay, in `pooled`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

from corridor.catalogue.tables import columns_of
from corridor.economics.decisions.doubts import Watched
from corridor.engine.curves import Array

COLUMNS = columns_of("tipping_points")
# A point with fewer of the draws beyond it is too ill-fixed to quote.
_LEAST_BEYOND = 0.05
# Standard errors by which net benefit must go with the quantity.
_CLEAR_LINK = 4


def tipping_rows(benefit: Array, quantities: Sequence[Watched]) -> Iterator[dict[str, Any]]:
    """The strongest first. Every other doubt goes on varying, as it would if this one were
    measured.

    The point is the cut that would gain most, if the option were taken only on one side of it.
    """
    found = []
    for own in quantities:
        solved = np.isfinite(benefit + own.values)
        values, gains = own.values[solved], benefit[solved]
        link = spearmanr(values, gains).statistic if np.ptp(values) and np.ptp(gains) else 0
        if abs(link) * np.sqrt(len(values)) > _CLEAR_LINK:
            order = np.argsort(-np.sign(link) * values)
            taken = int(np.argmax(np.r_[0, np.cumsum(gains[order])]))
            if _LEAST_BEYOND <= taken / len(values) <= 1 - _LEAST_BEYOND:
                found.append(
                    (link, own, values[order][taken - 1 : taken + 1].mean(), np.median(values))
                )
    for link, own, point, today in sorted(found, key=lambda each: -abs(each[0])):
        position = (
            point / 100 if own.factor is None else (point / today - 1) / ((own.factor - 1) or 1)
        )
        about = {"future": own.future, "quantity": own.quantity, "unit": own.unit}
        yield about | {
            "today": today,
            "tipping_point": point,
            "pays_when": "above" if link > 0 else "below",
            "position": position,
        }


def watched_table(quantities: Sequence[Watched]) -> pd.DataFrame:
    """So that a later release can say if one has tipped."""
    rows = [(own.quantity, own.unit, np.nanmedian(own.values)) for own in quantities]
    return pd.DataFrame(rows, columns=columns_of("watched"))
