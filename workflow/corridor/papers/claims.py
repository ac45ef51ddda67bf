"""Judges a paper's claim about a figure from the figure's own curves."""

from dataclasses import dataclass

import numpy as np

from corridor.config.papers import Claim
from corridor.engine.curves import Array

HOLDS, CONTRADICTED = "holds", "contradicted"
# Curves closer than this are within the solver's error of each other.
_INDISTINCT = 1e-8


@dataclass(frozen=True)
class Verdict:
    verdict: str
    detail: str


def in_words(claim: Claim, cause: str, quantity: str) -> str:
    span = f" between years {claim.from_year:g} and {claim.to_year:g}" if claim.to_year else ""
    note = f" ({claim.note})" if claim.note else ""
    if claim.effect == "peaks":
        return f"The number of {quantity} rises to a peak{span}, then falls{note}"
    return f"More {cause} {claim.effect} the number of {quantity}{span}{note}"


def judge(claim: Claim, times: Array, curves: Array) -> Verdict:
    """`curves` has a row for each value of the sweep, from low to high."""
    if claim.effect == "peaks":
        return _judge_peak(claim, times, curves)
    inside = (times >= claim.from_year) & (times <= (claim.to_year or np.inf))
    times, curves = times[inside], curves[:, inside]
    gaps = np.diff(curves, axis=0) * (1 if claim.effect == "raises" else -1)
    noise = _INDISTINCT * curves.max(axis=0)
    wrong = (gaps < -noise).any(axis=0)
    right = (gaps > noise).any(axis=0) & ~wrong
    widest = np.abs(curves[-1] - curves[0]).argmax()
    detail = (
        f"The ends of the sweep are furthest apart in year {times[widest]:.1f}: "
        f"{curves[0, widest]:.5g} at the lowest value and {curves[-1, widest]:.5g} at the highest."
    )
    if not right.any():
        return Verdict(CONTRADICTED, f"It is true in no year up to {times[-1]:g}. {detail}")
    if not wrong.any():
        return Verdict(HOLDS, f"True for every step of the sweep to year {times[-1]:g}. {detail}")
    if wrong.argmax() < right.argmax():
        first = (
            f"It is false at first, by at most {-gaps[:, : right.argmax()].min():.2g} people a "
            f"step, and becomes true in year {times[right.argmax()]:.1f}."
        )
        return Verdict(CONTRADICTED, f"{first} {detail}")
    last_true = times[wrong.argmax() - 1]
    return Verdict(f"holds only until year {last_true:.3g}", f"Then the curves cross. {detail}")


def _judge_peak(claim: Claim, times: Array, curves: Array) -> Verdict:
    peaks = times[curves.argmax(axis=1)]
    is_peak = (peaks > times[0]) & (peaks < times[-1])
    on_time = is_peak & (peaks >= claim.from_year) & (peaks <= (claim.to_year or np.inf))
    shown = [f"year {t:.1f}" if ok else "no peak" for t, ok in zip(peaks, is_peak, strict=True)]
    detail = f"From the lowest value of the sweep to the highest: {', '.join(shown)}."
    return Verdict(HOLDS if on_time.all() else CONTRADICTED, detail)
