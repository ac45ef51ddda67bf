"""The Gaussian likelihood of the targets, as whitened residuals. docs/calibration.md derives it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular
from scipy.sparse import csr_array
from scipy.special import logit

from corridor.calibration.conflicts import find_conflicts
from corridor.calibration.priors import Z_95
from corridor.catalogue.indicators import CLINIC_COUNTS, INDICATORS
from corridor.catalogue.observations import COUNTRY, PER_THOUSAND, PROPORTION
from corridor.config.readings import ESTIMATES
from corridor.config.schema import ErrorModel, LikelihoodSettings
from corridor.engine.curves import Array
from corridor.populations.declaration import KEY_POPULATIONS

_FEWEST_BENDS = 8
# UNAIDS prints no share above this, so as a bound it says nothing of the error.
_CEILING = 0.98


class Likelihood:
    """Gaussian errors on the logit scale for proportions, and the log scale for the rest."""

    def __init__(
        self, targets: pd.DataFrame, settings: LikelihoodSettings, estimate_sources: Sequence[str]
    ) -> None:
        rows = list(targets.itertuples())
        self.kinds = [error_kind(row, estimate_sources) for row in rows]
        errors = [getattr(settings, kind) for kind in self.kinds]
        self._is_proportion = (targets["unit"] == PROPORTION).to_numpy()
        self.observed = self.scaled(np.array([_off_the_limits(row) for row in rows]))
        self.covariance = _covariance(rows, self.kinds, errors, self.observed)
        # The targets that share their errors, and the most that an estimated series jumps about.
        self.series, years = _series(rows, self.kinds), targets["year"].to_numpy()
        estimates = (members for members in self.series if self.kinds[members[0]] == "estimate")
        self.roughest = max((roughness(years[m], self.observed[m]) for m in estimates), default=0)
        self.conflicts = find_conflicts(
            rows, self.kinds, self.observed, np.diag(self.covariance), settings.conflict_limit
        )
        for conflict in self.conflicts:
            for members in self.series:
                first = rows[members[0]]
                if (first.source, first.indicator) == conflict[
                    :2
                ] and first.population != "children":
                    apart = np.abs(years[members, None] - years[members])
                    added = conflict.gap**2 * settings.art_estimate.sampling_correlation**apart
                    self.covariance[np.ix_(members, members)] += added
        self.factor = np.linalg.cholesky(self.covariance)
        # Sparse, as errors are shared only within a series: its cost is then linear in the rows.
        self._whitening = csr_array(solve_triangular(self.factor, np.eye(len(rows)), lower=True))

    def scaled(self, values: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(values / (1 - values * self._is_proportion))

    def unscaled(self, scaled: Array) -> Array:
        odds = np.exp(scaled)
        return odds / (1 + odds * self._is_proportion)

    def residuals(self, predicted: Array) -> Array:
        """L⁻¹ (scaled prediction - scaled observation), where L Lᵀ is the errors' covariance.

        `predicted` is (draws, targets), in the targets' units. The result has that shape, in SDs.
        """
        with np.errstate(invalid="ignore"):
            return (self._whitening @ (self.scaled(predicted) - self.observed).T).T


def error_kind(row: Any, estimate_sources: Sequence[str]) -> str:
    is_coverage = INDICATORS[row.indicator].is_coverage
    if row.source in estimate_sources:
        return "art_estimate" if is_coverage else "estimate"
    if row.indicator in CLINIC_COUNTS:
        return "clinic_count"
    # Coverage in a key population is counted among those whom programmes reach.
    is_selected = is_coverage and row.population in KEY_POPULATIONS
    return "national_survey" if row.area == COUNTRY and not is_selected else "local_study"


def sampling_sd(row: Any, errors: ErrorModel) -> float:
    """On the logit or log scale: from the row's bounds, else its sample size, else the default."""
    scale = logit if row.unit == PROPORTION else np.log
    value = _off_the_limits(row)
    upper = math.nan if row.unit == PROPORTION and row.upper == _CEILING else row.upper
    with np.errstate(divide="ignore"):
        sides = np.abs(scale(np.array([row.lower, upper])) - scale(value))
    sides = sides[np.isfinite(sides)]
    if sides.sum() > 0:
        return float(sides.mean() / Z_95)
    if not math.isnan(row.n) and row.unit == PROPORTION:
        return math.sqrt(errors.design_effect / (row.n * value * (1 - value)))
    if not math.isnan(row.n) and row.unit == PER_THOUSAND:
        return math.sqrt(errors.design_effect / (row.n * value / 1000))
    return errors.default_sd


def _off_the_limits(row: Any) -> float:
    """No cases, or all, has no logarithm: it counts as half a case from the limit."""
    if row.value == 0:
        return 0.5 / row.n * (1000 if row.unit == PER_THOUSAND else 1)
    return 1 - 0.5 / row.n if row.unit == PROPORTION and row.value == 1 else row.value


def roughness(years: Array, values: Array) -> float:
    """The SD of a yearly series' own jumps about a smooth path, from its second differences."""
    order = np.argsort(years)
    gaps = np.diff(years[order])
    bends = np.diff(values[order], 2)[(gaps[1:] == 1) & (gaps[:-1] == 1)]
    return math.sqrt(np.mean(bends**2) / 6) if len(bends) >= _FEWEST_BENDS else 0.0


def _series(rows: list[Any], kinds: list[str]) -> list[list[int]]:
    series: dict[tuple[str, ...], list[int]] = {}
    for index, (row, kind) in enumerate(zip(rows, kinds, strict=True)):
        # A site keeps its own level whoever studies it; an estimate's errors are its publisher's.
        publisher = row.source if kind in ESTIMATES else ""
        key = (kind, row.indicator, row.population, row.area, publisher, publisher and row.age)
        series.setdefault(key, []).append(index)
    return list(series.values())


def _covariance(
    rows: list[Any], kinds: list[str], errors: list[ErrorModel], observed: Array
) -> Array:
    covariance = np.zeros((len(rows), len(rows)))
    for members in _series(rows, kinds):
        error = errors[members[0]]
        years = np.array([rows[index].year for index in members])
        apart = np.abs(years[:, None] - years)
        sampling = np.array([sampling_sd(rows[index], error) for index in members])
        sampling = np.minimum(sampling, np.quantile(sampling, error.widest_quantile))
        identity = np.eye(len(members))
        # No smooth model can follow rounding, or a change in what clinics count.
        jumps = roughness(years, observed[members]) if kinds[members[0]] in ESTIMATES else 0
        # Two separate samples from one year share no sampling error.
        linked = error.sampling_correlation**apart if error.sampling_correlation else identity
        covariance[np.ix_(members, members)] = (
            np.outer(sampling, sampling) * linked
            + error.shared_sd**2 * error.shared_correlation**apart
            + max(error.independent_sd, jumps) ** 2 * identity
        )
    return covariance
