"""Grouping weighted points by recursive bisection along random directions."""

import numpy as np

from problems.population import Array

_DIRECTIONS = 2
"""A cut goes across the widest of this many random directions, which avoids thin groups."""


def bisect(points: Array, weights: Array, count: int, rng: np.random.Generator) -> Array:
    """A group below `count` for each point. The groups are compact, and about equally heavy."""
    groups = np.zeros(len(points), np.int64)
    pending = [(np.arange(len(points)), 0, count)]
    while pending:
        members, first, count = pending.pop()
        if count == 1 or len(members) < 2:
            groups[members] = first
            continue
        directions = rng.standard_normal((_DIRECTIONS, 1, points.shape[1]))
        directions /= np.sqrt(np.square(directions).sum(axis=2, keepdims=True))
        offsets = (points[members] * directions).sum(
            axis=2
        )  # A matrix product varies by processor.
        members = members[offsets[np.ptp(offsets, axis=1).argmax()].argsort(kind="stable")]
        lower, summed = count // 2, weights[members].cumsum()
        cut = 1 + abs(summed[:-1] - summed[-1] * lower / count).argmin()
        pending += (members[:cut], first, lower), (members[cut:], first + lower, count - lower)
    return groups


def centres_of(points: Array, groups: Array) -> Array:
    """The mean of the points in each group. An empty group gets the origin."""
    sums = np.column_stack([np.bincount(groups, axis) for axis in points.T])
    centres: Array = sums / np.bincount(groups).clip(min=1)[:, np.newaxis]
    return centres
