"""The data of the rules that need VEHICLE_TYPES.

A part of an instance has its own visits and depots. They point into the tables of the whole.
"""

from typing import NamedTuple

import numpy as np

from problems.population import Array


def record(integers: str, reals: str) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in reals.split()]
    return np.dtype(fields)


VISIT = record(
    "row group location first_window last_window is_backhaul",
    "earliest latest service setup release prize",
)
"""What happens at a place. The places are the stops, then those for reloads, and then the depots.

`row` is its row in `Tables.amounts`, and `group` in `Tables.serves`. Its windows are a range of
`Tables.windows`, with the last included. `earliest` and `latest` span them all. The `setup` is
saved after a visit at the same `location`. The pickup of a request has the prize of both stops.
"""

BREAK = record("first_window last_window is_optional", "earliest latest service")
"""An optional break is left out if it fits before the departure, or after the end."""

DELIVERY, PICKUP, REQUEST = range(3)
"""The columns of an amount. That of a request is positive at its pickup, and else negative."""

DIMENSION = record("is_product", "unit")
"""Excess in a dimension of load is measured in its `unit`."""


class Tables(NamedTuple):
    dimensions: Array
    amounts: Array
    """By visit, dimension and column."""
    capacities: Array
    """By a depot's `row`, and dimension."""
    serves: Array
    """By a visit's group and a depot's `row`: whether such a vehicle may serve it."""
    reloads: Array
    """By a depot's `row` and the number of a place for reloads: whether it may reload there."""
    windows: Array
    breaks: Array
    break_loads: Array
    """By break and dimension: the most that may be on board."""


NO_VISITS = np.zeros(0, VISIT)
NO_TABLES = Tables(
    np.zeros(0, DIMENSION),
    np.zeros((0, 0, 3)),
    np.zeros((0, 0)),
    np.zeros((0, 0), np.bool_),
    np.zeros((0, 0), np.bool_),
    np.zeros((0, 2)),
    np.zeros(0, BREAK),
    np.zeros((0, 0)),
)
