"""The draws behind each of a run's futures, `measured_only` and `pooled` among them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from corridor.calibration.second_fit import has_second_fit, second_fit_sets
from corridor.calibration.stored import StoredCalibration
from corridor.calibration.streams import Stream, random_stream
from corridor.config.futures import BUILT_IN, CENTRAL, MEASURED_ONLY, POOLED, Future, PooledSettings
from corridor.engine.curves import Array
from corridor.scenarios.futures import PartWay


@dataclass(frozen=True)
class Outlook:
    # (draws, parameters), as fitted.
    sets: Array
    # Whether each is from the fit to measurements alone.
    is_measured: NDArray[np.bool_]
    # By name, the futures that it goes towards, and how far.
    ways: Mapping[str, tuple[Future, Array | float]] = field(default_factory=dict)

    @property
    def changes(self) -> PartWay:
        return list(self.ways.values())

    def on_draws(self, chosen: np.ndarray) -> "Outlook":
        ways = {
            name: (future, np.broadcast_to(way, len(self.sets))[chosen])
            for name, (future, way) in self.ways.items()
        }
        return Outlook(self.sets[chosen], self.is_measured[chosen], ways)


def futures_of(first: Path, declared: Mapping[str, Future]) -> dict[str, Future]:
    """All that this run has. `first` is the folder of the fit to all evidence."""
    built_in = [POOLED, MEASURED_ONLY] if has_second_fit(first) else [POOLED]
    return dict(declared) | {name: BUILT_IN[name] for name in built_in}


def outlook(
    first: StoredCalibration,
    name: str,
    declared: Mapping[str, Future],
    pooled: PooledSettings,
    draws: int,
) -> Outlook:
    """`draws` is their number in any future but `pooled`."""
    if name == POOLED:
        return _pooled(first, declared, pooled)
    sets = second_fit_sets(first, draws) if name == MEASURED_ONLY else first.parameter_sets(draws)
    ways = {} if name in (CENTRAL, MEASURED_ONLY) else {name: (declared[name], 1.0)}
    return Outlook(sets, np.full(len(sets), name == MEASURED_ONLY), ways)


def _pooled(
    first: StoredCalibration, declared: Mapping[str, Future], pooled: PooledSettings
) -> Outlook:
    second = round(pooled.measured_share * pooled.draws) if has_second_fit(first.folder) else 0
    fits = [first.parameter_sets(pooled.draws - second)]
    if second:
        fits.append(second_fit_sets(first, second))
    # Interleaved, so that any run of them holds both fits in their shares.
    order = np.argsort(
        np.concatenate([(np.arange(len(own)) + 0.5) / len(own) for own in fits]), kind="stable"
    )
    ways = {}
    for name, future in declared.items():
        if future.span:
            # A stream for each doubt, so that adding one moves no other.
            random = random_stream(first.seed, Stream.DOUBTS, *name.encode())
            # A Latin hypercube within each fit.
            even = np.concatenate([(random.permutation(len(own)) + 0.5) / len(own) for own in fits])
            ways[name] = future, future.span[0] + np.diff(future.span) * even[order]
    return Outlook(np.vstack(fits)[order], order >= len(fits[0]), ways)
