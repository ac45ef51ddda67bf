"""Which parameters drive the uncertainty in a scenario's impact."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from corridor.engine.curves import Array

_TAIL = 0.2
_SHOWN = 6


class Drivers:
    """Sets the draws with a parameter in its lowest fifth against those with it in its highest.

    The other parameters move as the posterior ties them to it, so this shows what learning that
    one number would do to the answer. It does not isolate a cause.
    """

    def __init__(self, names: Sequence[str], values: Array) -> None:
        self.names = names
        order, count = np.argsort(values, axis=0), round(_TAIL * len(values))
        self.lowest, self.highest = order[:count], order[-count:]

    def of(self, impact: Array) -> pd.DataFrame:
        low, high = (np.nanmedian(impact[draws], axis=0) for draws in (self.lowest, self.highest))
        table = pd.DataFrame(
            {
                "parameter": self.names,
                "when_low": low,
                "when_high": high,
                "median": np.nanmedian(impact),
            }
        )
        return table.iloc[np.argsort(-np.abs(high - low), kind="stable")[:_SHOWN]]
