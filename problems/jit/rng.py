"""Random numbers for kernels: NumPy's SFC64, with its state as an explicit array."""

import math

import numpy as np

from problems.jit.decorators import step
from problems.population import Array


def random_state(seed: np.random.SeedSequence) -> Array:
    return np.array(np.random.SFC64(seed).state["state"]["state"], dtype=np.uint64)


@step
def next_bits(rng: Array) -> np.uint64:
    a, b, c, counter = rng[0], rng[1], rng[2], rng[3]
    bits: np.uint64 = a + b + counter
    rng[0] = b ^ (b >> np.uint64(11))
    rng[1] = c + (c << np.uint64(3))
    rng[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + bits
    rng[3] = counter + np.uint64(1)
    return bits


@step
def uniform(rng: Array) -> float:
    """A number in [0, 1)."""
    return float(np.int64(next_bits(rng) >> np.uint64(11))) * 2.0**-53


@step
def chance(rng: Array, probability: float) -> bool:
    return uniform(rng) < probability


@step
def two_chances(rng: Array, probability: float, other_probability: float) -> tuple[bool, bool]:
    """Two independent events, with their probabilities rounded down to a multiple of 2**-32."""
    one, other = two_below(rng, 2**32, 2**32)
    return one < int(probability * 2**32), other < int(other_probability * 2**32)


@step
def below(rng: Array, limit: int) -> int:
    """A uniform integer in [0, limit). The bias is at most limit / 2**32."""
    return _scaled(next_bits(rng) >> np.uint64(32), limit)


@step
def two_below(rng: Array, limit: int, other_limit: int) -> tuple[int, int]:
    """Two independent results of `below`, from one draw of the generator."""
    bits = next_bits(rng)
    return _scaled(bits >> np.uint64(32), limit), _scaled(bits & np.uint64(2**32 - 1), other_limit)


@step
def two_distinct(rng: Array, limit: int) -> tuple[int, int]:
    """Two different integers in [0, limit), the lower first. `limit` is at least 2."""
    one, other = two_below(rng, limit, limit - 1)
    return (one, other + 1) if other >= one else (other, one)


@step
def shuffle(rng: Array, items: Array) -> None:
    for position in range(len(items) - 1):
        drawn = position + below(rng, len(items) - position)
        items[position], items[drawn] = items[drawn], items[position]


@step
def _scaled(half: np.uint64, limit: int) -> int:
    return int(np.int64((half * np.uint64(limit)) >> np.uint64(32)))


@step
def _in_disc(rng: Array) -> tuple[float, float, float]:
    """A uniform point in the unit disc, and its squared distance from the centre."""
    while True:
        x, y = 2.0 * uniform(rng) - 1.0, 2.0 * uniform(rng) - 1.0
        square = x * x + y * y
        if 0.0 < square < 1.0:
            return x, y, square


@step
def direction(rng: Array) -> tuple[float, float]:
    """The cosine and sine of a uniform angle."""
    x, y, square = _in_disc(rng)
    length = math.sqrt(square)
    return x / length, y / length


@step
def gaussian(rng: Array) -> float:
    """A standard normal number, by the polar method."""
    x, _, square = _in_disc(rng)
    return x * math.sqrt(-2.0 * math.log(square) / square)
