"""Independent random streams, all derived from the user's seed."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    """What the numbers are for. The values are part of every stored result: never change them."""

    EVOLUTION = 0
    TOPOLOGY = 1
    EMIGRATION = 2
    REPLACEMENT = 3
    STUDY = 4
    SAMPLER = 5


def seed_for(seed: int, stream: Stream, *key: int) -> np.random.SeedSequence:
    """The same key, such as an island and a generation, gives the same numbers on any worker."""
    return np.random.SeedSequence(seed, spawn_key=(int(stream), *key))


def generator_for(seed: int, stream: Stream, *key: int) -> np.random.Generator:
    return np.random.default_rng(seed_for(seed, stream, *key))
