"""A routing problem as the engine sees it.

A place is a row of the matrices. Each stop is at a place, and the last places are the depots. A job
is what is inserted into a route in one step: a stop, or a pickup with its delivery.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.memetic.neighbours import nearest_stops

LOADS, COMPARTMENTS, HARD_WINDOWS, SOFT_WINDOWS = range(4)
"""The rules that a route obeys. Under the last two, stops come in pairs."""

COST, DELAY, ROUTES, UNSERVED = range(4)
"""The columns of the engine's objectives."""

STOP = np.dtype(
    [
        ("place", "i8"),
        ("partner", "i8"),  # The other end of a request, or the next supply at the same place.
        ("product", "i8"),
        ("is_job", "i4"),  # Every stop but a delivery.
        ("pinned", "i4"),  # Whether it must stay on its route.
        ("load", "f8"),
        ("service", "f8"),
        ("earliest", "f8"),
        ("latest", "f8"),
        ("weight", "f8"),  # What it adds to the objective UNSERVED.
    ]
)
DEPOT = np.dtype(
    [
        ("cost", "f8"),
        ("capacity", "f8"),
        ("vehicles", "f8"),
        ("unit_cost", "f8"),  # For each unit of load.
        ("vehicle_capacity", "f8"),
        ("opening", "f8"),
        ("closing", "f8"),
        ("movable", "i4"),
        ("is_segment", "i4"),
    ]
)
"""Where routes start and end.

A segment of a longer route has a depot of its own, which stands for the rest of that route. Legs
from this depot start at the stop before the segment, and legs to it end at the stop after it. The
segment must have a pinned stop. All other depots must have the same opening hours.
"""

_NEIGHBOURS = 100


class Scalars(NamedTuple):
    """The parts of the model that are single numbers."""

    rules: int = LOADS
    route_cost: float = 0.0
    length_weight: float = 1.0
    finish_weight: float = 0.0
    """The weight of the time from the opening until a route's last departure."""
    primary: int = COST
    """The objective that is compared before the cost. DELAY and UNSERVED give a Pareto front."""
    per_served: bool = False
    """Whether the best solution is the one with the least cost per weight served."""
    compartments: int = 1
    stepped: bool = False
    """Whether the load of each product takes up a whole number of units."""
    has_shortcuts: bool = False
    """Whether a detour might take less time than the direct leg."""
    whole_hundredths: bool = False
    left: float = 0.0
    bottom: float = 0.0
    right: float = 0.0
    top: float = 0.0
    """For movable depots: how their legs are rounded, and the box that they stay in."""

    # `model_of` works out the rest.
    jobs: int = 0
    products: int = 1
    total_weight: float = 0.0
    load_unit: float = 1.0
    time_unit: float = 1.0
    """Roughly the load and the time that one stop adds to a route. Excess is in these units."""
    longest_leg: float = 0.0
    max_job_cost: float = 1.0
    """An upper bound on the cost of serving one more job."""
    chooses_depots: bool = False


class Model(NamedTuple):
    scalars: Scalars
    stops: Array
    depots: Array
    shifts: Array
    """A limit on each route's duration (its length, with windows), from the longest down.

    There are no more routes than shifts.
    """
    costs: Array
    """The cost of travel from the row's place to the column's place."""
    costs_into: Array
    """The transpose of `costs`, so that the legs into a place are one row."""
    times: Array
    """Empty unless durations are limited, or there are windows and the costs are not the times."""
    travel_times: Array
    travel_times_into: Array
    """With windows, the travel times: `times`, or else `costs`."""
    neighbours: Array
    """For each place, the nearest stops."""
    points: Array
    """The stops' coordinates if depots are movable. Otherwise it is empty."""


def stops_at(places: Array, **fields: Any) -> Array:
    stops = np.zeros(len(places), STOP)
    defaults = {"partner": np.arange(len(places)), "is_job": 1, "latest": math.inf, "weight": 1}
    for name, values in (defaults | fields | {"place": places}).items():
        stops[name] = values
    return stops


def next_at_place(places: Array) -> Array:
    """For each stop, the next one at the same place. The last leads back to the first."""
    order, partners = places.argsort(kind="stable"), np.empty(len(places), np.int64)
    places, following = places[order], np.arange(1, len(places) + 1)
    is_last = following == places.searchsorted(places, side="right")
    partners[order] = order[np.where(is_last, places.searchsorted(places), following)]
    return partners


def depots_with(count: int, **fields: Any) -> Array:
    depots = np.zeros(count, DEPOT)
    unlimited = dict.fromkeys(("capacity", "vehicles", "vehicle_capacity", "closing"), math.inf)
    for name, values in (unlimited | fields).items():
        depots[name] = values
    return depots


def model_of(
    scalars: Scalars,
    stops: Array,
    depots: Array,
    costs: Array,
    shifts: Array,
    *,
    times: Array | None = None,
    points: Array | None = None,
    most_neighbours: int = _NEIGHBOURS,
) -> Model:
    """Limits must include their slack, and amounts must be exact. `costs` is not copied."""
    jobs, places = int(stops["is_job"].sum()), len(costs) - len(depots)
    costs_into = _reversed(costs)
    neighbours = nearest_stops(costs, costs_into, stops["place"], places, most_neighbours)
    times = np.empty((0, 0)) if times is None else times
    apart = len(times) and scalars.rules >= HARD_WINDOWS
    travel_times = (times, _reversed(times)) if apart else (costs, costs_into)
    longest = float(costs.max())
    legs = (times if len(times) else costs)[
        stops["place"], stops["place"][neighbours[stops["place"], -1]]
    ]
    job_cost = (
        4 * longest * (abs(scalars.length_weight) + scalars.finish_weight) + scalars.route_cost
    )
    job_cost += depots["cost"].max() + depots["unit_cost"].max() * stops["load"].max(initial=0)
    scalars = scalars._replace(
        jobs=jobs,
        products=int(stops["product"].max(initial=0)) + 1,
        total_weight=float(stops["weight"].sum()),
        load_unit=_typical(abs(stops["load"])),
        time_unit=_typical(legs / 4 + stops["service"]),
        longest_leg=longest,
        max_job_cost=float(job_cost) or 1.0,
        chooses_depots=chooses_depots(depots),
    )
    return Model(
        # One type for each field, or Numba would compile the engine again.
        Scalars._make(
            type(default)(value) for default, value in zip(Scalars(), scalars, strict=True)
        ),
        stops,
        depots,
        np.array(shifts[: max(len(stops), 1)], np.float64),
        costs,
        costs_into,
        times,
        *travel_times,
        neighbours,
        np.empty((0, 2)) if points is None else np.array(points, np.float64, order="C"),
    )


def chooses_depots(depots: Array) -> bool:
    return bool(depots["movable"].any() or (len(depots) > 1 and depots["cost"].any()))


def _reversed(matrix: Array) -> Array:
    return matrix if np.array_equal(matrix, matrix.T) else np.ascontiguousarray(matrix.T)


def _typical(values: Array) -> float:
    return math.fsum(values.tolist()) / max(len(values), 1) or 1.0


def make_amounts_exact(stops: Array) -> None:
    """Cut off the last bits, so that loads and weights add up and cancel exactly in any order."""
    for amounts in (stops["load"], stops["weight"]):
        exponent = 52 - math.frexp(math.fsum(abs(amounts)))[1]
        amounts[:] = np.ldexp(np.trunc(np.ldexp(amounts, exponent)), -exponent)
