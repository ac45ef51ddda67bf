"""information.csv: the expected value of perfect information, whole (EVPI) and partial (EVPPI)."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from corridor.base.files import csv_text, replacing
from corridor.calibration.intervals import expectation
from corridor.config.futures import Future
from corridor.config.readings import ALL, ALL_WITH_FUTURE, FUTURE
from corridor.engine.curves import Array
from corridor.jobs.cache import CacheEntry, ResultCache, write_joined

_BY_FUTURE = "futures "
_RESAMPLES, _FOLDS = 60, 10
_KINDS = ("decision ", "study ", "covariates ")


def save_draws(
    path: Path,
    decisions: Mapping[str, Array],
    studies: Mapping[str, Array] | None = None,
    covariates: Mapping[str, Array] | None = None,
) -> None:
    """By draw: each option's net benefit in each decision, and what each study would measure.

    `covariates` are, by study, what it must not stand in for.
    """
    parts = zip(_KINDS, (decisions, studies or {}, covariates or {}), strict=True)
    arrays = {kind + name: values for kind, part in parts for name, values in part.items()}
    with replacing(path) as temporary:
        np.savez(temporary, allow_pickle=False, **arrays)


def save_future_draws(
    path: Path, futures: Mapping[str, Future], decisions: Mapping[str, Array]
) -> None:
    """Each decision's net benefits, as (futures, draws, options)."""
    weights = np.array([future.weight for future in futures.values()])
    arrays = {_BY_FUTURE + name: values.astype(np.float32) for name, values in decisions.items()}
    with replacing(path) as temporary:
        np.savez(temporary, allow_pickle=False, weights=weights / weights.sum(), **arrays)


def across_futures(benefits: Array, weights: Array) -> dict[str, tuple[float, float]]:
    """The EVPPI of which future holds; and the EVPI of that and everything else. `benefits` is
    (futures, draws, options). Each comes with a bootstrap standard error."""
    benefits = benefits[:, np.isfinite(benefits).all(axis=(0, 2))].astype(float)

    def estimate(draws: np.ndarray) -> Array:
        own = benefits[:, draws]
        means = own.mean(axis=1)
        informed = [weights @ means.max(axis=1), weights @ own.max(axis=2).mean(axis=1)]
        return np.maximum(0, informed - (weights @ means).max())

    count = benefits.shape[1]
    resamples = np.random.default_rng(0).integers(count, size=(_RESAMPLES, count))
    worths, errors = estimate(np.arange(count)), np.std([*map(estimate, resamples)], axis=0, ddof=1)
    return dict(
        zip(
            (FUTURE, ALL_WITH_FUTURE),
            zip(worths.round(3), errors.round(3), strict=True),
            strict=True,
        )
    )


def value_information(saved: Sequence[Path], output: Path) -> None:
    arrays: dict[str, Array] = {}
    for path in saved:
        with np.load(path) as stored:
            arrays |= dict(stored)
    decisions, studies, covariates = (
        {
            name.removeprefix(kind): values
            for name, values in arrays.items()
            if name.startswith(kind)
        }
        for kind in _KINDS
    )
    kept, entries = ResultCache(keys_hold_the_data=True), [{output.stem: _table([])}]
    measured = [n + _mark(values) for part in (studies, covariates) for n, values in part.items()]

    def entry_of(decision: str, benefits: Array) -> CacheEntry:
        ranked = _ranked(benefits, studies, covariates)
        rows = [(decision, inputs, *worth) for inputs, worth in ranked]
        return {output.stem: _table(rows)}

    for decision, benefits in decisions.items():
        key = [output.stem, decision, _mark(benefits), *measured]
        entries.append(kept.of(key, partial(entry_of, decision, benefits)))
        if _BY_FUTURE + decision in arrays:
            worths = across_futures(arrays[_BY_FUTURE + decision], arrays["weights"]).items()
            entries.append({output.stem: _table([(decision, name, *own) for name, own in worths])})
    kept.forget_the_rest()
    write_joined(output, entries)


def _table(rows: list[tuple]) -> str:
    return csv_text(pd.DataFrame(rows, columns=["decision", "inputs", "usd", "standard_error"]))


def _mark(draws: Array) -> str:
    return f"{draws.shape}{hashlib.sha256(draws.tobytes()).hexdigest()}"


def _ranked(
    benefits: Array, studies: Mapping[str, Array], covariates: Mapping[str, Array]
) -> Iterator[tuple[str, tuple]]:
    solved = np.isfinite(np.hstack([benefits, *studies.values()])).all(axis=1)
    yield ALL, evppi(benefits[solved], None)
    held = {name: values[solved] for name, values in covariates.items()}
    worths = {n: evppi(benefits[solved], own[solved], held.get(n)) for n, own in studies.items()}
    yield from sorted(worths.items(), key=lambda pair: -pair[1][0])


def evppi(
    benefits: Array, inputs: Array | None, covariates: Array | None = None
) -> tuple[float, float]:
    """EVPPI = E[max over options of E(benefit | inputs)] - max over options of E(benefit).

    `benefits` is (draws, options) and `inputs` is (draws, measured), or None for the EVPI. Returns
    it with its standard error, in the benefits' unit. The inner expectation is a regression
    (Strong, Oakley and Brennan 2014). Each draw's option is chosen by a regression on other draws,
    and then scored on its own benefit, so inputs that are only noise gain nothing. With
    `covariates` in the regression too, the inputs are credited only with their own term.
    """
    usual = benefits[:, benefits.mean(axis=0).argmax()]
    if inputs is None:
        gains = [benefits.max(axis=1) - usual]
    else:
        terms = _terms(inputs)
        designs = (
            [terms]
            if covariates is None
            else [terms, np.hstack([terms, _terms(covariates)[:, 1:]])]
        )
        gains = [_informed(benefits, design, terms.shape[1]) - usual for design in designs]
    found = expectation(min(gains, key=np.mean))
    # So that rounding errors do not rank studies that are worth nothing.
    return round(max(0.0, float(found["mean"])), 3), round(float(found["standard_error"]), 3)


def _informed(benefits: Array, design: Array, own: int) -> Array:
    """Each draw's benefit, from the option that the first `own` terms point to."""
    expected, folds = np.empty_like(benefits), np.arange(len(benefits)) // 2 % _FOLDS
    for fold in range(_FOLDS):
        known, actual = design[folds != fold], benefits[folds != fold]
        # Through the small square matrix, which is several times faster than directly.
        slopes = np.linalg.lstsq(known.T @ known, known.T @ actual, rcond=1e-12)[0]
        centred = (design[folds == fold] - known.mean(axis=0))[:, :own]
        expected[folds == fold] = benefits.mean(axis=0) + centred @ slopes[:own]
    return benefits[np.arange(len(benefits)), expected.argmax(axis=1)]


def _terms(inputs: Array) -> Array:
    """A cubic in each input that varies, and each pair's product."""
    varying = inputs[:, np.ptp(inputs, axis=0) > 0]
    scores = ((varying - varying.mean(axis=0)) / varying.std(axis=0)).T
    powers = [score**power for score in scores for power in (1, 2, 3)]
    pairs = [one * other for one, other in combinations(scores, 2)]
    return np.column_stack([np.ones(len(inputs)), *powers, *pairs])
