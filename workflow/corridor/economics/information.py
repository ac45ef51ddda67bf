"""information.csv: what it is worth to learn each group of inputs before making each decision."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from corridor.engine.curves import Array
from corridor.files import csv_text, replacing
from corridor.pieces import Piece, Pieces, write_joined

ALL, MAKING_UP = "all", "making up "
_RESAMPLES = 60
_DECISION, _STUDY = "decision ", "study "


def save_draws(
    path: Path, decisions: Mapping[str, Array], studies: Mapping[str, Array] | None = None
) -> None:
    """By draw: each option's net benefit in each decision, and what each study would measure."""
    arrays = {_DECISION + name: values for name, values in decisions.items()}
    arrays |= {_STUDY + name: values for name, values in (studies or {}).items()}
    with replacing(path) as temporary:
        np.savez(temporary, allow_pickle=False, **arrays)


def value_information(saved: Sequence[Path], output: Path) -> None:
    arrays: dict[str, Array] = {}
    for path in saved:
        with np.load(path) as stored:
            arrays |= dict(stored)
    decisions, studies = (
        {
            name.removeprefix(kind): values
            for name, values in arrays.items()
            if name.startswith(kind)
        }
        for kind in (_DECISION, _STUDY)
    )
    kept, pieces = Pieces(keys_hold_the_data=True), [{output.stem: _table([])}]
    measured = [part for name, values in studies.items() for part in (name, _mark(values))]

    def piece_of(decision: str, benefits: Array) -> Piece:
        rows = [(decision, inputs, *worth) for inputs, worth in _ranked(benefits, studies)]
        return {output.stem: _table(rows)}

    for decision, benefits in decisions.items():
        key = [output.stem, decision, _mark(benefits), *measured]
        pieces.append(kept.of(key, partial(piece_of, decision, benefits)))
    kept.forget_the_rest()
    write_joined(output, pieces)


def _table(rows: list[tuple]) -> str:
    return csv_text(pd.DataFrame(rows, columns=["decision", "inputs", "usd", "standard_error"]))


def _mark(draws: Array) -> str:
    return f"{draws.shape}{hashlib.sha256(draws.tobytes()).hexdigest()}"


def _ranked(benefits: Array, studies: Mapping[str, Array]) -> Iterator[tuple[str, tuple]]:
    solved = np.isfinite(np.hstack([benefits, *studies.values()])).all(axis=1)
    yield ALL, value_of(benefits[solved], None)
    worths = {name: value_of(benefits[solved], known[solved]) for name, known in studies.items()}
    yield from sorted(worths.items(), key=lambda pair: -pair[1][0])


def value_of(benefits: Array, inputs: Array | None) -> tuple[float, float]:
    """Of learning `inputs` exactly, or with None everything; and its standard error.

    Each option's net benefit is regressed on the inputs (Strong, Oakley and Brennan 2014), so no
    model is run again. The error comes from resampling the draws.
    """
    terms = None if inputs is None else _terms(inputs)

    def estimate(draws: np.ndarray) -> float:
        actual = benefits[draws]
        # Rounding alone can take it below 0.
        most = max(0, actual.max(axis=1).mean() - actual.mean(axis=0).max())
        if terms is None:
            return float(most)
        own = terms[draws]
        # Through the small square matrix, which is several times faster than through `own`.
        expected = own @ np.linalg.lstsq(own.T @ own, own.T @ actual, rcond=1e-12)[0]
        gain = expected.max(axis=1).mean() - actual.mean(axis=0).max()
        # A curve can overshoot where no option really wins.
        return float(np.clip(gain, 0, most))

    resamples = np.random.default_rng(0).integers(len(benefits), size=(_RESAMPLES, len(benefits)))
    worth, error = estimate(np.arange(len(benefits))), np.std([*map(estimate, resamples)], ddof=1)
    # So that rounding errors do not rank studies that are worth nothing.
    return round(worth, 3), round(float(error), 3)


def _terms(inputs: Array) -> Array:
    """A cubic in each input that varies, and each pair's product."""
    varying = inputs[:, np.ptp(inputs, axis=0) > 0]
    scores = ((varying - varying.mean(axis=0)) / varying.std(axis=0)).T
    powers = [score**power for score in scores for power in (1, 2, 3)]
    pairs = [one * other for one, other in combinations(scores, 2)]
    return np.column_stack([np.ones(len(inputs)), *powers, *pairs])
