"""A routing problem as the engine sees it.

Stops are at places, and the last places of the matrices are the depots. A job is what goes into a
route in one piece: a stop, or a pickup with its delivery.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.population import Array

LOADS, COMPARTMENTS, HARD_WINDOWS, SOFT_WINDOWS = range(4)
"""The rules that a route obeys. Under the last two, stops come in pairs."""

COST, DELAY, ROUTES, UNSERVED = range(4)
"""The figures of a plan."""

STOP = np.dtype(
    [
        ("place", "i8"),
        ("mate", "i8"),  # The other end of a request, or the next supply at the same place.
        ("product", "i8"),
        ("is_job", "i8"),  # Every stop but a delivery.
        ("load", "f8"),
        ("service", "f8"),
        ("earliest", "f8"),
        ("latest", "f8"),
        ("weight", "f8"),  # What it adds to the figure UNSERVED.
    ]
)
DEPOT = np.dtype([("cost", "f8"), ("capacity", "f8"), ("vehicles", "f8"), ("rate", "f8")])
"""`rate` is a cost for each unit of load."""

_NEIGHBOURS = 100


class Terms(NamedTuple):
    """The model's single numbers."""

    rules: int = LOADS
    capacity: float = math.inf
    route_cost: float = 0.0
    length_weight: float = 1.0
    finish_weight: float = 0.0
    """Of the time from the opening until a route's last departure."""
    lead: int = COST
    """The figure that counts before the cost. DELAY and UNSERVED are traded against it."""
    per_served: bool = False
    """Whether the best plan is that of least cost per weight served."""
    compartments: int = 1
    stepped: bool = False
    """Whether the load of each product takes up a whole number of units."""
    opening: float = 0.0
    closing: float = math.inf
    whole_hundredths: bool = False
    left: float = 0.0
    bottom: float = 0.0
    right: float = 0.0
    top: float = 0.0
    """For depots that move: how their legs are rounded, and the box that they stay in."""

    # `model_of` works out the rest.
    jobs: int = 0
    products: int = 1
    total_weight: float = 0.0
    load_unit: float = 1.0
    time_unit: float = 1.0
    """These are about what one stop adds to a route, and are the units of excess."""
    longest_leg: float = 0.0
    ceiling: float = 1.0
    """More than it can cost to serve one more job."""
    chooses_depots: bool = False


class Model(NamedTuple):
    terms: Terms
    stops: Array
    depots: Array
    shifts: Array
    """A limit on each route's duration (its length, with windows), from the longest down.

    There are no more routes than shifts.
    """
    costs: Array
    """From the row's place to the column's."""
    costs_into: Array
    """The same, from column to row."""
    times: Array
    """Empty unless durations are limited, or there are windows and the costs are not the times."""
    rides: Array
    rides_into: Array
    """With windows, the travel times: `times`, or else `costs`."""
    near: Array
    """For each place, the nearest stops."""
    points: Array
    """Of the stops if depots can be put anywhere, else empty."""


def stops_at(places: Array, **fields: Any) -> Array:
    stops = np.zeros(len(places), STOP)
    defaults = {"mate": np.arange(len(places)), "is_job": 1, "latest": math.inf, "weight": 1}
    for name, values in (defaults | fields | {"place": places}).items():
        stops[name] = values
    return stops


def depots_with(count: int, **fields: Any) -> Array:
    depots = np.zeros(count, DEPOT)
    for name, values in ({"capacity": math.inf, "vehicles": math.inf} | fields).items():
        depots[name] = values
    return depots


def model_of(
    terms: Terms,
    stops: Array,
    depots: Array,
    costs: Array,
    shifts: Array,
    *,
    times: Array | None = None,
    points: Array | None = None,
) -> Model:
    """Limits must include their slack. `stops` is changed, and `costs` is kept without a copy."""
    stops["load"], stops["weight"] = _on_grid(stops["load"]), _on_grid(stops["weight"])
    jobs = int(stops["is_job"].sum())
    costs_into = _reversed(costs)
    near = _nearest_stops(costs, costs_into, stops["place"], len(costs) - len(depots))
    times = np.empty((0, 0)) if times is None else times
    apart = len(times) and terms.rules >= HARD_WINDOWS
    rides = (times, _reversed(times)) if apart else (costs, costs_into)
    longest = float(costs.max())
    legs = (times if len(times) else costs)[
        stops["place"], stops["place"][near[stops["place"], -1]]
    ]
    dearest = 4 * longest * (abs(terms.length_weight) + terms.finish_weight) + terms.route_cost
    dearest += depots["cost"].max() + depots["rate"].max() * stops["load"].max(initial=0)
    terms = terms._replace(
        jobs=jobs,
        products=int(stops["product"].max(initial=0)) + 1,
        total_weight=float(stops["weight"].sum()),
        load_unit=_typical(abs(stops["load"])),
        time_unit=_typical(legs / 4 + stops["service"]),
        longest_leg=longest,
        ceiling=float(dearest) or 1.0,
        chooses_depots=points is not None or (len(depots) > 1 and bool(depots["cost"].any())),
    )
    return Model(
        # One type for each field, or Numba would compile the engine again.
        Terms._make(type(default)(value) for default, value in zip(Terms(), terms, strict=True)),
        stops,
        depots,
        np.array(shifts[: max(jobs, 1)], np.float64),
        costs,
        costs_into,
        times,
        *rides,
        near,
        np.empty((0, 2)) if points is None else np.array(points, np.float64, order="C"),
    )


def _reversed(matrix: Array) -> Array:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def _typical(values: Array) -> float:
    return math.fsum(values) / max(len(values), 1) or 1.0


def _on_grid(amounts: Array) -> Array:
    """Cut off the last bits, so that amounts add up and cancel exactly in any order."""
    exponent = 52 - math.frexp(math.fsum(abs(amounts)))[1]
    rounded: Array = np.ldexp(np.trunc(np.ldexp(amounts, exponent)), -exponent)
    return rounded


def _nearest_stops(costs: Array, costs_into: Array, places: Array, rows: int) -> Array:
    """By the way there and back, ties by position."""
    count = min(_NEIGHBOURS, len(places))
    near = np.zeros((rows, max(count, 1)), np.uint32)
    for place in np.unique(places).tolist():
        gaps = np.where(places == place, -1.0, costs[place, places] + costs_into[place, places])
        close = np.flatnonzero(gaps <= np.partition(gaps, count - 1)[count - 1])
        near[place] = close[np.argsort(gaps[close], kind="stable")[:count]]
    return near
