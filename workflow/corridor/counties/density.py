"""The county model's log density and its gradient, for many points at once.

A county's share of a panel is its expected count times exp(effects), over the sum for all.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtr, xlogy

from corridor.calibration.priors import Z_95
from corridor.catalogue.areas import county_names
from corridor.config.counties import AssumedRange, CountyAssumptions
from corridor.counties.geography import COUNT, as_shares, correlation, local_spread
from corridor.counties.readings import CLINIC, POSITIVES, SURVEY, Readings
from corridor.engine.curves import Array

# Clinics' counts have heavy tails: a county may treat far fewer of its people, or a city far more.
_TAIL_DEGREES = 4
_MOST_PREVALENCE = 0.99


class Effects(NamedTuple):
    """On the log scale, by point and county."""

    prevalence: Array
    # For each decade from the census.
    trend: Array
    untreated: Array
    transmission: Array


def from_score(assumed: AssumedRange, score: Array) -> Array:
    return math.sqrt(math.prod(assumed.range)) * np.exp(_log_sd(assumed) * score)


def _log_sd(assumed: AssumedRange) -> float:
    return math.log(assumed.range[1] / assumed.range[0]) / (2 * Z_95)


class Density:
    """A point holds the prevalence effects; then standard normal scores for the other effects, for
    each panel's level, and for the two fitted spreads."""

    def __init__(self, readings: Readings, census_year: int, assumed: CountyAssumptions) -> None:
        self.readings, self.assumed, panels = readings, assumed, readings.panels
        self.names = [f"{effect} {name}" for effect in Effects._fields for name in county_names()]
        self.names += [*(f"level {at}" for at in range(len(panels))), "prevalence_sd", "clinic_sd"]
        self._precision = np.linalg.inv(correlation(assumed))
        sds = (assumed.trend_sd, assumed.untreated_sd, assumed.transmission_sd)
        self._spread, self._sds = local_spread(assumed), np.array([[sd.value] for sd in sds])
        self._expected = np.array([panel.expected for panel in panels])
        self._loadings = np.array(
            [
                (1, (p.year - census_year) / 10, p.is_of_untreated, p.is_of_infections)
                for p in panels
            ]
        )
        table = readings.table
        in_panel = np.eye(len(panels))[table["panel"]]
        self._levels = (in_panel * [panel.level_sd for panel in panels]).T
        self._counts = (in_panel[..., None] * readings.catchments[:, None]).reshape(len(table), -1)
        self._scale, self._sd = table["scale"].to_numpy(), table["sd"].to_numpy()
        self._is_survey, self._is_clinic = readings.are(SURVEY), readings.are(CLINIC)
        self._is_heavy = readings.are(CLINIC, POSITIVES)
        self._observed = table["value"].to_numpy()
        self._logs = np.log(np.where(self._is_survey, 1, self._observed))
        # A survey's error beyond sampling is folded into a smaller sample, so that 0 can be fitted.
        shares = np.where(self._is_survey, np.minimum(self._observed, _MOST_PREVALENCE), 0)
        samples = table["sample"].fillna(1).to_numpy()
        self._samples = 1 / (1 / samples + self._sd**2 * shares / (1 - shares))
        self._cases = self._samples * np.where(self._is_survey, self._observed, 0)

    def effects(self, points: Array) -> Effects:
        return Effects(*self._effects(points).swapaxes(0, 1))

    def predicted(self, points: Array) -> Array:
        """From (points, len(names)) to (points, readings): each in its own unit, without noise."""
        return self._forward(points)[2]

    def clinic_sd(self, points: Array) -> Array:
        return from_score(self.assumed.clinic_sd, points[:, -1:])

    def clinic_noise(self, points: Array, count: int, random: np.random.Generator) -> Array:
        return self.clinic_sd(points) * random.standard_t(_TAIL_DEGREES, (len(points), count))

    def prevalence_sd(self, points: Array) -> Array:
        return from_score(self.assumed.prevalence_sd, points[:, -2:-1])

    def residuals(self, points: Array) -> Array:
        """(points, readings), as standard normal scores; for a survey, the deviance residual."""
        predicted, n, cases = self.predicted(points), self._samples, self._cases
        share = np.minimum(predicted, _MOST_PREVALENCE)
        deviance = xlogy(cases, cases / (n * share)) + xlogy(
            n - cases, (1 - cases / n) / (1 - share)
        )
        signed = np.sign(self._observed - share) * np.sqrt(2 * np.abs(deviance))
        miss = (self._logs - np.log(predicted)) / self._sds_at(points)
        heavy = -np.sign(miss) * ndtri(stdtr(_TAIL_DEGREES, -np.abs(miss)))
        return np.where(self._is_survey, signed, np.where(self._is_heavy, heavy, miss))

    def __call__(self, points: Array, used: Array) -> tuple[Array, Array]:
        """(points,) log densities, and their gradients. `used` is 1 where a reading counts."""
        shares, counted, predicted = self._forward(points)
        sd, share = self._sds_at(points), np.minimum(predicted, _MOST_PREVALENCE)
        miss = (self._logs - np.log(predicted)) / sd
        tails = 1 + miss**2 / _TAIL_DEGREES
        each = np.where(
            self._is_survey,
            self._cases * np.log(share) + (self._samples - self._cases) * np.log1p(-share),
            np.where(self._is_heavy, -(_TAIL_DEGREES + 1) / 2 * np.log(tails), -(miss**2) / 2)
            - np.log(sd),
        )
        pull_of_miss = miss * np.where(self._is_heavy, (1 + 1 / _TAIL_DEGREES) / tails, 1)
        # By the log of each prediction.
        slopes = used * np.where(
            self._is_survey,
            (self._cases - self._samples * share) / (1 - share),
            pull_of_miss / sd,
        )
        by_share = shares * ((slopes / counted) @ self._counts).reshape(shares.shape)
        by_effect = self._loadings.T @ (by_share - shares * by_share.sum(axis=-1, keepdims=True))

        own, scores, spread = points[:, :COUNT], points[:, COUNT:], self.prevalence_sd(points)
        pull = own @ self._precision / spread**2
        distance = (own * pull).sum(axis=1, keepdims=True)
        prior = -distance / 2 - COUNT * np.log(spread) - (scores**2).sum(axis=1, keepdims=True) / 2
        by_clinic_sd = (used * self._is_clinic * (miss * pull_of_miss - 1)).sum(
            axis=1, keepdims=True
        )
        gradient = np.hstack(
            [
                by_effect[:, 0] - pull,
                (self._sds * by_effect[:, 1:] @ self._spread.T).reshape(len(points), -1),
                slopes @ self._levels.T,
                (distance - COUNT) * _log_sd(self.assumed.prevalence_sd),
                by_clinic_sd * _log_sd(self.assumed.clinic_sd),
            ]
        )
        gradient[:, COUNT:] -= scores
        return prior[:, 0] + (used * each).sum(axis=1), gradient

    def _sds_at(self, points: Array) -> Array:
        return np.where(self._is_clinic, self.clinic_sd(points), self._sd)

    def _effects(self, points: Array) -> Array:
        effects = points[:, : 4 * COUNT].reshape(len(points), 4, COUNT).copy()
        effects[:, 1:] = self._sds * effects[:, 1:] @ self._spread
        return effects

    def _forward(self, points: Array) -> tuple[Array, Array, Array]:
        shares = as_shares(self._expected * np.exp(self._loadings @ self._effects(points)))
        counted = shares.reshape(len(points), -1) @ self._counts.T
        levels = np.exp(points[:, 4 * COUNT : -2] @ self._levels)
        return shares, counted, self._scale * levels * counted
