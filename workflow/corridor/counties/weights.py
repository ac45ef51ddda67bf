"""Where the people are whom each lever reaches, and the risk that they run."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from corridor.base.errors import InputError
from corridor.catalogue.areas import counties, counties_in, county_named, county_names
from corridor.catalogue.county_weights import at_risk
from corridor.config.counties import AssumedRange, CountyAssumptions
from corridor.counties.census import Census, by_county
from corridor.counties.density import Effects, from_score
from corridor.counties.geography import COUNT, among, as_shares, in_area
from corridor.engine.curves import Array
from corridor.ingest.selection.county_rows import SUPPRESSED
from corridor.populations.declaration import with_own_county_weights
from corridor.populations.kenya import SEX_WORKERS

_NEWTON_STEPS = 8
# A survey of some hundreds cannot tell a smaller share from none.
_RAREST = 0.005


def shares_with_odds(mean: Array, weights: Array, log_odds: Array) -> Array:
    """Each county's proportion, with these relative odds and this weighted mean."""
    shift = logit(mean) - (weights * log_odds).sum(axis=-1, keepdims=True)
    for _ in range(_NEWTON_STEPS):
        found = expit(shift + log_odds)
        reached = (weights * found).sum(axis=-1, keepdims=True)
        slope = (weights * found * (1 - found)).sum(axis=-1, keepdims=True)
        shift += np.clip((mean - reached) / slope, -1, 1)
    return expit(shift + log_odds)


def _in_order(weights: Mapping[str, float]) -> Array:
    named = {county_named(name): weight for name, weight in weights.items()}
    return np.array([named.get(name, 0.0) for name in county_names()])


class Weights:
    def __init__(
        self,
        rows: pd.DataFrame,
        census: Census,
        assumed: CountyAssumptions,
        draws: int,
        random: np.random.Generator,
    ) -> None:
        self.rows, self.census, self.assumed = rows, census, assumed
        self.draws, self.random = draws, random

    def at(self, effects: Effects, year: int, coverage: float) -> dict[str, Array]:
        """By draw and county. `coverage` is the nation's, in that year."""
        census, assumed = self.census, self.assumed
        relative = np.exp(effects.prevalence + effects.trend * (year - census.year) / 10)
        with_hiv = as_shares(census.expected("adults", "15+") * relative)
        untreated = shares_with_odds(np.array(1 - coverage), with_hiv, effects.untreated)
        spreading = census.expected("adults", "15-49") * relative * np.exp(effects.transmission)
        infections = spreading * np.exp(effects.untreated)
        risk = infections / census.people("adults", "15-49")
        sex_workers, children = self._sex_workers(), census.people("adults", "0-14")
        sex_work_risk = risk ** self._drawn(assumed.sex_worker_risk_power)
        traffic = {"main": 1, "branch": assumed.branch_traffic.value, "": 0}
        on_road = sex_workers * [traffic[county.corridor] for county in counties()]
        border = as_shares(among(counties_in(assumed.border.counties, {})))
        people = {
            "adults": census.people("adults", "15-49"),
            "young_women": census.people("women", "15-24"),
            "adult_women": census.people("women", "25-49"),
            "uncircumcised": self._uncircumcised(),
        }
        people |= {who: _in_order(own) for who, own in with_own_county_weights().items()}
        weights = people | {at_risk(who): count * risk for who, count in people.items()}
        weights |= {
            "with_hiv": with_hiv,
            "treated": with_hiv * (1 - untreated),
            "infections_if_untreated": spreading * (1 - untreated),
            "untreated": with_hiv * untreated,
            "infections": infections,
            "tests": self._tests(),
            "births": children,
            "births_at_risk": children * relative * np.exp(effects.untreated),
            "sex_workers": sex_workers,
            "sex_workers_at_risk": sex_workers * sex_work_risk,
            "road": on_road,
            "road_at_risk": on_road * sex_work_risk,
            "border": border,
            "waiting": border * self._drawn(assumed.border_odds)
            + as_shares(on_road * sex_work_risk),
        }
        unsuppressed = self._unsuppressed()
        weights["unsuppressed"] = weights["treated"] * unsuppressed
        weights["infections_if_unsuppressed"] = weights["infections_if_untreated"] * unsuppressed
        shape = (self.draws, COUNT)
        return {name: np.broadcast_to(as_shares(w), shape) for name, w in weights.items()}

    def _drawn(self, assumed: AssumedRange) -> Array:
        return from_score(assumed, self.random.standard_normal((self.draws, 1)))

    def _noise(self) -> Array:
        return self.random.normal(0, self.assumed.head_count_sd.value, (self.draws, COUNT))

    def _counted(self, chosen: pd.Series, people: Array, noise: Array | float) -> Array:
        """A county with no count is drawn from the others' counts for each head."""
        counts = by_county(self.rows[chosen])
        is_known = counts > 0
        rates = np.log(counts[is_known] / people[is_known]) if is_known.any() else np.zeros(1)
        guessed = people * np.exp(
            self.random.normal(rates.mean(), rates.std(), (self.draws, COUNT))
        )
        return np.where(is_known, counts, guessed) * np.exp(noise)

    def _sex_workers(self) -> Array:
        women = self.census.people("women", "15-49")
        return self._counted(self.rows["population"] == SEX_WORKERS.name, women, self._noise())

    def _tests(self) -> Array:
        adults = self.census.people("adults", "15+")
        return self._counted(self.rows["indicator"] == "tests", adults, 0)

    def _unsuppressed(self) -> Array:
        """Each county's share of viral loads that are not suppressed, with its sampling error.

        A county with none is drawn from the spread of the others.
        """
        rows = self.rows[self.rows["indicator"] == SUPPRESSED]
        # A row for all adults repeats those by sex.
        by_sex = rows[rows["population"] != "adults"]
        rows = pd.concat([by_sex, rows[~rows["area"].isin(by_sex["area"])]])
        samples = rows["n"].fillna(self.assumed.unstated_sample.value)
        tested = by_county(rows.assign(value=samples))
        failed = by_county(rows.assign(value=samples * (1 - rows["value"]))) + 0.5
        is_known = tested > 0
        if not is_known.any():
            return np.ones((self.draws, COUNT))
        logs = np.log(failed / tested)
        sd = np.hypot(failed**-0.5, self.assumed.survey_sd.value)
        centre = np.where(is_known, logs, np.nanmean(logs))
        return np.exp(
            self.random.normal(centre, np.where(is_known, sd, np.nanstd(logs)), (self.draws, COUNT))
        )

    def _uncircumcised(self) -> Array:
        """Each province's newest survey is divided among its counties. A county's own, if it is no
        older, takes the place of its part."""
        men, assumed = self.census.people("men", "15-49"), self.assumed
        rare = among(counties_in(assumed.not_circumcising.counties, {}))
        log_odds = rare * np.log(self._drawn(assumed.not_circumcising_odds))
        surveys = self.rows[self.rows["indicator"] == "circumcised"]
        surveys = surveys.assign(is_county=surveys["area"].map(county_named).notna())
        shares = np.full((self.draws, COUNT), np.nan)
        for row in surveys.sort_values(["year", "is_county"]).to_dict("records"):
            inside = in_area(row["area"]) > 0
            mean = np.array(np.clip(1 - row["value"], _RAREST, 1 - _RAREST))
            shares[:, inside] = shares_with_odds(mean, as_shares(men[inside]), log_odds[:, inside])
        if np.isnan(shares).any():
            raise InputError(
                "data/county_surveys.csv: the county model needs the share of men circumcised in "
                f"{counties()[np.isnan(shares[0]).argmax()].name} or its province. Add it, or take "
                "that table out of `data.skip`."
            )
        return men * expit(logit(shares) + self._noise())
