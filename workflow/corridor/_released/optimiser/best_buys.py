"""best_buys.csv: whether the first extra dollars for each programme pay, county by county."""

import numpy as np
import pandas as pd

from corridor._released.optimiser.programmes import EVERY_LINE, Programmes
from corridor.calibration.intervals import intervals
from corridor.catalogue.areas import county_names
from corridor.counties.apportionment import county_weights_of
from corridor.counties.shares import Shares
from corridor.economics.costing.appraisal import ratio
from corridor.economics.costing.expected import icer

_ENDS = ("median", "lower", "upper")
COLUMNS = [
    *("county", "programme", "label"),
    *(f"usd_per_daly_{end}" for end in _ENDS),
    "reading",
    *(f"net_benefit_per_usd_{end}" for end in _ENDS),
    "probability_pays",
    *("icer", "expected_reading", "net_benefit_per_usd_mean"),
]


def best_buys(programmes: Programmes, shares: Shares) -> pd.DataFrame:
    """To the end of life, with DALYs valued at the threshold."""
    economy, rows = programmes.economy, []
    threshold = economy.settings.threshold_usd_per_daly.value
    for (name, programme), first in zip(
        programmes.members.items(), programmes.first_runs, strict=True
    ):
        if name == EVERY_LINE:
            continue
        dalys, net = economy.benefit(first.course, first.paid_for)
        bought = economy.costing.purchases(first.course, first.paid_for)
        reach = county_weights_of(economy.model.controls[programme.control])
        services, health = (shares.of(w, len(net)).T for w in (reach.services, reach.health))
        for county, of_cost, of_gain in zip(county_names(), services, health, strict=True):
            # A programme for truckers has nobody to reach off the corridor.
            if not of_cost.any():
                continue
            gain, cost = dalys * of_gain, bought * of_cost + (net - bought) * of_gain
            benefit, found = threshold * gain - cost, ratio(cost, gain)
            per_usd = intervals(benefit / (bought * of_cost))
            expected = icer(cost, gain)
            rows.append(
                [
                    *(county, name, programme.label),
                    *(found.get(end, np.nan) for end in _ENDS),
                    found["reading"],
                    *(float(per_usd[end]) for end in _ENDS),
                    ((benefit > 0) & (gain > 0)).mean(),
                    *(expected["mean"], expected["reading"]),
                    benefit.mean() / (bought * of_cost).mean(),
                ]
            )
    return pd.DataFrame(rows, columns=COLUMNS)
