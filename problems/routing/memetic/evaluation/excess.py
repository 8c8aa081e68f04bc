"""Measuring by how much a limit is exceeded."""

import numpy as np

from problems.jit.decorators import inlined
from problems.routing.checks import TOLERANCE

LEAST_EXCESS = 0.05
"""Added to any excess, so that a finite penalty can rule out even the smallest violation."""


@inlined
def excess_of(amount: float, limit: float, unit: float) -> float:
    return (amount - limit) / unit + LEAST_EXCESS if amount > limit else 0.0


@inlined
def added_excess(amount: float, more: float, limit: float, unit: float) -> float:
    if amount + more <= limit:
        return 0.0
    return min(more, amount + more - limit) / unit + LEAST_EXCESS * (amount <= limit)


@inlined
def space_for(load: float, stepped: bool) -> float:
    return float(np.ceil(load * (1 - TOLERANCE / 2))) if stepped else load
