"""Each job has random numbers of its own, so the order of jobs changes nothing."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    STARTS = 0
    ENSEMBLE = 1
    PRIOR = 2
    EXTENSION = 3
    BACKTEST = 4
    PREDICTIVE = 5
    SYNTHETIC = 6
    COSTS = 7
    DOUBTS = 8
    COUNTS = 9
    COUNTIES = 20


def random_stream(seed: int, stream: Stream, *index: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream, *index)))
