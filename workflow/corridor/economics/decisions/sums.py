"""What to do with a sum of money, or with a stock of one PrEP product."""

import numpy as np
import pandas as pd

from corridor.base.errors import InputError, suggestion
from corridor.catalogue.areas import county_names
from corridor.catalogue.observations import COUNTRY
from corridor.config.readings import NOT_NOW
from corridor.counties.shares import Shares
from corridor.economics.decisions.priorities import Steps
from corridor.economics.decisions.responses import Curves
from corridor.economics.decisions.splitting import Ranking
from corridor.economics.decisions.verdicts import Judge

UNPLACED = "unplaced"
SUM_COLUMNS = ["programme", "kes_per_year", "people_reached", "dalys_averted", "icer", "verdict"]
SUPPLY_COLUMNS = ["population", "area", "person_years", "infections_averted"]


def allocate_sum(
    steps: Steps, judge: Judge, kes_per_year: float, kes_per_usd: float
) -> pd.DataFrame:
    """A programme has two rows if good value ends within its money: the later one is `not now`."""
    usd = kes_per_year / kes_per_usd
    good = steps.taken(min(usd, steps.good_value_ends(judge.usd_per_daly)))
    rows = []
    for taken in (good, steps.taken(usd) - good):
        for at in dict.fromkeys(steps.programme[taken > 1e-9]):
            own = taken * (steps.programme == at)
            found = judge(steps.gains_of(own), is_new=True)
            about = steps.responses[at].programme, own @ steps.usd * kes_per_usd, own @ steps.people
            rows.append((*about, found.dalys_averted, found.icer, found.verdict))
    if usd > steps.usd.sum():
        rows.append((UNPLACED, (usd - steps.usd.sum()) * kes_per_usd, 0, 0, np.nan, NOT_NOW))
    return pd.DataFrame(rows, columns=SUM_COLUMNS)


def allocate_supply(
    curves: Curves, shares: Shares, product: str, person_years: float, years: int
) -> pd.DataFrame:
    """For one year's supply, where it averts most infections. The curves run over so many
    `years`."""
    products = {own.product for own in curves.responses if own.product}
    if product not in products:
        raise InputError(
            f"No programme under `allocation` gives '{product}'. {suggestion(product, products)}"
        )
    places, uses = [], []
    for own in (own for own in curves.side(is_cut=False) if own.product == product):
        draws, rising = own.gains.infections.shape[1], np.r_[True, np.diff(own.people) > 0]
        people, averted = own.people[rising], own.gains.infections[rising] / years
        if not own.county_weights:
            places.append((own.users, COUNTRY))
            uses.append((people, averted.mean(axis=1)))
            continue
        users, risk = (shares.of(name, draws) for name in own.county_weights[:2])
        for county, share, weights in zip(county_names(), users.mean(axis=0), risk.T, strict=True):
            if share > 0:
                places.append((own.users, county))
                uses.append((people * share, averted @ weights / draws))
    ranking = Ranking(uses)
    given, averted = ranking.split(person_years), ranking.gains(person_years)
    rows = [
        (*place, *figures)
        for place, *figures in zip(places, given, averted, strict=True)
        if figures[0] > 0
    ]
    rows.sort(key=lambda row: row[2], reverse=True)
    if person_years > ranking.most_money:
        rows.append((UNPLACED, COUNTRY, person_years - ranking.most_money, 0))
    return pd.DataFrame(rows, columns=SUPPLY_COLUMNS)
