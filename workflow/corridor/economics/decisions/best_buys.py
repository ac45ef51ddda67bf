"""Whether each programme's next money pays, and whether what it has is worth keeping, by county."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.catalogue.areas import county_names
from corridor.catalogue.tables import TABLES
from corridor.counties.shares import Shares
from corridor.economics.costing.appraisal import ratio
from corridor.economics.costing.expected import icer
from corridor.economics.costing.gains import Gains
from corridor.economics.decisions.curves import EVERY_LINE
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.responses import Curves, Response

_ENDS = ("median", "lower", "upper")
COLUMNS = TABLES["counties/best_buys.csv"].names


def best_buys(curves: Curves, shares: Shares) -> pd.DataFrame:
    """To the end of life, with DALYs valued at the threshold."""
    rows = []
    for county, own, gains in _by_county(curves, shares, is_cut=False):
        benefit, found = (
            curves.judge.usd_per_daly * gains.dalys - gains.net_cost,
            ratio(gains.net_cost, gains.dalys),
        )
        per_usd, expected = intervals(benefit / gains.bought), icer(gains.net_cost, gains.dalys)
        rows.append(
            [
                *(county, own.programme, own.label),
                *(found.get(end, np.nan) for end in _ENDS),
                found["reading"],
                *(float(per_usd[end]) for end in _ENDS),
                ((benefit > 0) & (gains.dalys > 0)).mean(),
                *(expected["mean"], expected["reading"]),
                benefit.mean() / gains.bought.mean(),
            ]
        )
    return pd.DataFrame(rows, columns=COLUMNS)


def county_verdicts(curves: Curves, shares: Shares) -> pd.DataFrame:
    rows = [
        {
            "county": county,
            "programme": own.programme,
            "question": "keep" if is_cut else "add",
            "label": own.label,
        }
        | curves.judge(gains, is_new=not is_cut)._asdict()
        for is_cut in (False, True)
        for county, own, gains in _by_county(curves, shares, is_cut=is_cut)
    ]
    return pd.DataFrame(rows, columns=TABLES["counties/verdicts.csv"].names)


def _by_county(
    curves: Curves, shares: Shares, *, is_cut: bool
) -> Iterator[tuple[str, Response, Gains]]:
    """Each programme's first step of new money; or the whole of its cut."""
    for own in curves.side(is_cut=is_cut):
        if own.county_weights and own.programme != EVERY_LINE:
            whole = own.gains_at(
                own.scale_ups[-1] if is_cut else Steps.of([own], curves.objective).scale_up[0]
            )
            weights = (shares.of(name, len(whole.dalys)).T for name in own.county_weights)
            for county, services, infections, health in zip(county_names(), *weights, strict=True):
                # A programme for truckers has nobody to reach off the corridor.
                if services.any():
                    yield county, own, whole.shared(services, health, infections)
