"""The national baseline, divided among the counties draw by draw and year by year."""

from collections import defaultdict

import numpy as np

from corridor.counties.division import Key, Outputs
from corridor.counties.geography import COUNT, as_shares
from corridor.counties.shares import Shares
from corridor.counties.weights import shares_with_odds
from corridor.engine.curves import Array

ADULTS, ALL_AGES, CHILDREN = "adults", "all_ages", "children"
COUNTS = ("plhiv", "new_infections", "aids_deaths", "on_art")
NATIONAL_OUTPUTS: list[Key] = [
    *((what, who) for what in COUNTS for who in (ADULTS, ALL_AGES, CHILDREN)),
    *((what, ADULTS) for what in ("prevalence", "population_size", "incidence", "art_coverage")),
]
_LEAST_SHARE = 1e-6


def county_baseline(shares: Shares, national: Outputs, years: range) -> dict[Key, Array]:
    """By draw, year and county. Each output has the ages of the national one."""
    draws = len(national["plhiv", ADULTS])
    effects = {
        name: effect.take(range(draws), axis=0, mode="wrap")
        for name, effect in shares.effects.items()
    }
    census = shares.census
    history: dict[Key, Array] = defaultdict(lambda: np.empty((draws, len(years), COUNT)))
    people = as_shares(census["people 15-49"])
    with_hiv = _on_trend(shares, effects, years[0])
    for at, year in enumerate(years):
        nation = {key: values[:, at, None] for key, values in national.items()}
        with_hiv = _on_trend(shares, effects, year) if year <= shares.last_year else with_hiv
        relative = with_hiv / census["expected 15+"]
        under_50 = as_shares(census["expected 15-49"] * relative)
        children = as_shares(census["people 0-14"] * relative)
        drift = effects["transmission_drift"] * (year - shares.last_year) / 10
        untreated, dying = np.exp(effects["untreated"]), np.exp(effects["deaths"])
        infections = as_shares(under_50 * untreated * np.exp(effects["transmission"] + drift))
        mean = np.clip(nation["art_coverage", ADULTS], _LEAST_SHARE, 1 - _LEAST_SHARE)
        coverage = shares_with_odds(mean, with_hiv, -effects["untreated"])

        found = {}
        for what, of_adults, of_children in (
            ("plhiv", with_hiv, children),
            ("new_infections", infections, children * untreated),
            ("aids_deaths", with_hiv * dying, children * dying),
            ("on_art", with_hiv * coverage, children * coverage),
        ):
            adults, young = as_shares(of_adults), nation[what, CHILDREN]
            found[what, ADULTS] = nation[what, ADULTS] * adults
            found[what, ALL_AGES] = (nation[what, ALL_AGES] - young) * adults
            found[what, ALL_AGES] += young * as_shares(of_children)
        prevalence = nation["prevalence", ADULTS] * under_50 / people
        at_risk = as_shares(people * (1 - prevalence))
        found |= {
            ("prevalence", ADULTS): prevalence,
            ("population_size", ADULTS): nation["population_size", ADULTS] * people,
            ("incidence", ADULTS): nation["incidence", ADULTS] * infections / at_risk,
        }
        for key, values in found.items():
            history[key][:, at] = values
        # The year's new infections join those already living with HIV.
        renewal = (nation["new_infections", ALL_AGES] - nation["new_infections", CHILDREN]) / (
            nation["plhiv", ADULTS]
        )
        with_hiv = with_hiv + renewal * (infections - with_hiv)
    return dict(history)


def _on_trend(shares: Shares, effects: dict[str, Array], year: int) -> Array:
    decades = (min(year, shares.last_year) - shares.census_year) / 10
    relative = np.exp(effects["prevalence"] + effects["trend"] * decades)
    return as_shares(shares.census["expected 15+"] * relative)
