"""validation.csv: the county model, fitted again without some data, predicts them."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from corridor.calibration.intervals import intervals
from corridor.catalogue.areas import county_names
from corridor.config.counties import CountySampling
from corridor.counties.census import Census
from corridor.counties.density import Density
from corridor.counties.geography import as_shares
from corridor.counties.hamiltonian import Chains
from corridor.counties.readings import CLINIC, POSITIVES, SURVEY, Readings
from corridor.counties.sampling import chains_for
from corridor.engine.curves import Array
from corridor.ingest.selection.county_rows import ESTIMATES

COLUMNS = ["test", "county", "method", "observed", "median", "lower", "upper"]
LEFT_OUT, CLINICS = "left_out", "clinic_counts"
MODEL, NATIONAL_RATE, OWN_SURVEY = "model", "national_rate", "own_survey"
_CHAINS_A_COUNTY, _REPLICATES, _FEWEST_COUNTIES = 2, 8000, 10


class Validation:
    """Province estimates are left out of both tests, because they were made from the same data."""

    def __init__(
        self,
        density: Density,
        census: Census,
        sampling: CountySampling,
        random: np.random.Generator,
    ) -> None:
        self.density, self.census, self.sampling, self.random = density, census, sampling, random
        self.readings = density.readings
        self.survey = _widest_survey(self.readings)

    def table(self) -> pd.DataFrame:
        parts = [*self.left_out(), *self.clinic_counts()]
        return pd.concat(parts)[COLUMNS] if parts else pd.DataFrame(columns=COLUMNS)

    def left_out(self) -> Iterator[pd.DataFrame]:
        survey = self.survey
        if survey.empty:
            return
        used = 1.0 * ~self.readings.are(*ESTIMATES)
        whole = chains_for(self.density, used, self.sampling, self.random)
        folds = np.tile(survey.index, _CHAINS_A_COUNTY)
        starts = whole.points[np.arange(len(folds)) % len(whole.points)]
        without = used * (np.arange(len(used)) != folds[:, None])
        chains = Chains(partial(self.density, used=without), starts, whole.scale, self.random)
        chains.warm_up(self.sampling.warmup_steps // 3)
        predicted = [
            self.density.predicted(points)[:, fold]
            for points, fold in zip(
                chains.sample(self.sampling.validation_steps), folds, strict=True
            )
        ]
        by_county = np.reshape(predicted, (_CHAINS_A_COUNTY, len(survey), -1)).swapaxes(1, 2)
        yield _rows(LEFT_OUT, MODEL, survey, self._surveyed(np.vstack(list(by_county))))
        people = self._people(survey, *survey.iloc[0][["population", "age"]])
        cases = people * survey["value"].to_numpy()
        others = (cases.sum() - cases) / (people.sum() - people)
        yield _rows(LEFT_OUT, NATIONAL_RATE, survey, self._surveyed(others[None]))

    def clinic_counts(self) -> Iterator[pd.DataFrame]:
        """Each rule is told the counties' total, and predicts how it divides."""
        clinics = self.readings.table[self.readings.are(CLINIC)]
        if len(clinics) < _FEWEST_COUNTIES:
            return
        used = 1.0 * ~self.readings.are(CLINIC, POSITIVES, *ESTIMATES)
        chains = chains_for(self.density, used, self.sampling, self.random)
        points = np.vstack(list(chains.sample(self.sampling.validation_steps)))
        noise = self.density.clinic_noise(points, len(clinics), self.random)
        adults = self._people(clinics, "adults", "15+")
        weights = {
            MODEL: self.density.predicted(points)[:, clinics.index] * np.exp(noise),
            NATIONAL_RATE: adults[None],
        }
        if set(clinics["area"]) <= set(self.survey["area"]):
            own = self.survey.set_index("area").loc[clinics["area"]]
            cases, others = own["sample"] * own["value"], own["sample"] * (1 - own["value"])
            size = (_REPLICATES, len(own))
            weights[OWN_SURVEY] = adults * self.random.beta(cases + 0.5, others + 0.5, size)
        for method, weight in weights.items():
            yield _rows(CLINICS, method, clinics, clinics["value"].sum() * as_shares(weight))

    def _surveyed(self, prevalence: Array) -> Array:
        """What the survey might have found, with all of its own error."""
        repeated = prevalence[np.arange(_REPLICATES) % len(prevalence)]
        samples = self.survey["sample"].round().to_numpy(int)
        noise = self.random.normal(0, self.survey["sd"], repeated.shape)
        return self.random.binomial(samples, np.minimum(1, repeated * np.exp(noise))) / samples

    def _people(self, rows: pd.DataFrame, who: str, ages: str) -> Array:
        return self.census.people(who, ages)[[county_names().index(n) for n in _names(rows)]]


def _widest_survey(readings: Readings) -> pd.DataFrame:
    """The rows of the survey that has most counties; the newest, if several do."""
    rows = readings.table[readings.are(SURVEY) & readings.table["area"].str.endswith(" county")]
    surveys = [survey for _, survey in rows.groupby("panel") if len(survey) >= _FEWEST_COUNTIES]
    return max(surveys, key=lambda survey: (len(survey), survey["year"].max()), default=rows[:0])


def _names(rows: pd.DataFrame) -> pd.Series:
    return rows["area"].str.removesuffix(" county")


def _rows(test: str, method: str, readings: pd.DataFrame, draws: Array) -> pd.DataFrame:
    about = {"test": test, "county": _names(readings), "method": method}
    return pd.DataFrame(about | {"observed": readings["value"]} | intervals(draws))
