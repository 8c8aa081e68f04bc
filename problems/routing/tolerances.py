"""Limits for kernels, with a small tolerance: 0.1 + 0.2 must fit a capacity of 0.3."""

import math
from typing import TypeVar

import numpy as np

from problems.population import Array
from problems.routing.checks import TOLERANCE

_LOAD_BITS = 56

LimitT = TypeVar("LimitT", float, Array)


def with_slack(limit: LimitT) -> LimitT:
    return limit + abs(limit) * TOLERANCE


def integer_loads(loads: Array, capacity: float) -> tuple[Array, int]:
    """Loads and a capacity as whole numbers of a tiny unit, which add up exactly in any order."""
    exponent = _LOAD_BITS - math.frexp(capacity)[1]
    integer_capacity = int(math.ldexp(capacity, exponent) * (1 + TOLERANCE / 10))
    return np.ldexp(loads, exponent).astype(np.int64), integer_capacity
