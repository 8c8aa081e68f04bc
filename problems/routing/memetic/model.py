"""A routing problem as the engine sees it.

A place is a row of the matrices. Each stop is at a place, and the last places are the depots. A job
is what is inserted into a route in one step: a stop, or a pickup with its delivery.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import compiled_by_class, inlined, only_for
from problems.population import Array
from problems.routing.memetic.neighbours import nearest_stops
from problems.routing.memetic.rules import GENERAL, UNIFORM, VEHICLE_TYPES, WINDOWS
from problems.routing.memetic.tables import NO_TABLES, NO_VISITS, Tables, record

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
_VEHICLE_TYPE = record(
    "row ends alternative cost_layer time_layer distance_layer first_break breaks",
    "fixed_cost distance_cost driving_cost service_cost time_cost pace max_stops max_reloads "
    "max_duration max_distance max_driving max_work space compartments compartment_unit",
)
"""What a depot says about its vehicles, with VEHICLE_TYPES.

`row` is its row in the tables. Depots with the same `ends` have the same start, end and facility,
and `alternative` leads from each of them to the next. Travel times are a layer's legs times `pace`.
"""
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
        ("fleet", "i8"),  # The first depot of those that share their `vehicles`.
        ("facility", "i8"),  # The first of those that share their `cost` and `capacity`.
        *_VEHICLE_TYPE.descr,
    ]
)
"""Where routes start and end, and with which vehicles.

With VEHICLE_TYPES, there is one for each vehicle type and each place that it may start from. Legs
from it begin at that place, and legs to it lead to the vehicle's end.

A segment of a longer route has a depot of its own, which stands for the rest of that route. Legs
from this depot start at the stop before the segment, and legs to it end at the stop after it. The
segment must have a pinned stop. Without VEHICLE_TYPES, all other depots have the same hours.
"""

_NEIGHBOURS = 100


class Scalars(NamedTuple):
    """The parts of the model that are single numbers."""

    rules: int = 0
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
    balance: float = 0.0
    """The weight of the difference between the longest duration and the shortest."""
    usual_duration: float = math.nan
    """In a part, the mean duration of the plan's routes. It counts as one more duration."""
    distance_unit: float = 1.0
    space_unit: float = 1.0
    reduces_fleet: bool = False
    """Whether the search should try hard to save vehicles, though it minimises the cost."""

    # `model_of` works out the rest. With VEHICLE_TYPES, it keeps `time_unit` and `max_job_cost`.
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
    has_alternatives: bool = False
    has_depot_costs: bool = False
    has_weights: bool = False
    """With VEHICLE_TYPES: whether any depot has an alternative or a cost, and weights differ."""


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
    visits: Array
    tables: Tables
    layers: Array
    layers_into: Array
    """With VEHICLE_TYPES: all matrices, of which `costs` is the first, and their transposes."""


class GeneralModel(Model):
    """A model with VEHICLE_TYPES. Its kernels are compiled apart, so each kind loads less."""

    __slots__ = ()


general_only, uniform_only = only_for(GeneralModel), only_for(Model)


def has(model: Model, rules: int) -> bool:
    """Whether any of these rules applies. The compiler knows which can, from the model's class."""
    return bool(model.scalars.rules & rules)


@compiled_by_class(has)
def _has(kind: type) -> Callable[[Model, int], bool]:
    certain, possible = (VEHICLE_TYPES, GENERAL) if kind is GeneralModel else (0, UNIFORM)
    return lambda model, rules: (model.scalars.rules & possible | certain) & rules != 0


@inlined
def neighbour(model: Model, place: int, rank: int) -> int:
    """As a signed number, so that the functions which get it are not compiled for a second type."""
    return int(np.int64(model.neighbours[np.uintp(place), np.uintp(rank)]))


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
    own = dict.fromkeys(("fleet", "facility", "alternative"), np.arange(count))
    for name, values in (unlimited | own | fields).items():
        depots[name] = values
    return depots


def renumber_depots(depots: Array) -> None:
    """Make depots that were picked from others point to each other again."""
    for name in ("fleet", "facility"):
        _, firsts, groups = np.unique(depots[name], return_index=True, return_inverse=True)
        depots[name] = firsts[groups]
    depots["alternative"] = next_at_place(depots["ends"])


def model_of(
    scalars: Scalars,
    stops: Array,
    depots: Array,
    costs: Array,
    shifts: Array,
    *,
    times: Array | None = None,
    points: Array | None = None,
    visits: Array = NO_VISITS,
    tables: Tables = NO_TABLES,
    most_neighbours: int = _NEIGHBOURS,
) -> Model:
    """Limits must include their slack, and amounts must be exact.

    `costs` is not copied. With VEHICLE_TYPES, it holds all layers.
    """
    is_general, layers = bool(scalars.rules & VEHICLE_TYPES), costs.reshape(-1, *costs.shape[-2:])
    layers_into = _reversed(layers)
    costs = layers[0]
    costs_into = costs if layers_into is layers else layers_into[0]
    jobs, places = int(stops["is_job"].sum()), len(costs) - len(depots)
    neighbours = nearest_stops(costs, costs_into, stops["place"], places, most_neighbours)
    times = np.empty((0, 0)) if times is None else times
    apart = len(times) and scalars.rules & WINDOWS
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
        time_unit=scalars.time_unit if is_general else _typical(legs / 4 + stops["service"]),
        longest_leg=longest,
        max_job_cost=scalars.max_job_cost if is_general else float(job_cost) or 1.0,
        chooses_depots=chooses_depots(depots) and not is_general,
        has_alternatives=len(np.unique(depots["ends"])) < len(depots),
        has_depot_costs=bool(depots["cost"].any()),
        has_weights=len(np.unique(stops["weight"][stops["is_job"] > 0])) > 1,
    )
    return (GeneralModel if is_general else Model)(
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
        travel_times[0],
        travel_times[1],
        neighbours,
        np.empty((0, 2)) if points is None else np.array(points, np.float64, order="C"),
        visits,
        tables,
        layers,
        layers_into,
    )


def chooses_depots(depots: Array) -> bool:
    return bool(depots["movable"].any() or (len(depots) > 1 and depots["cost"].any()))


def _reversed(matrix: Array) -> Array:
    turned = matrix.swapaxes(-1, -2)
    return matrix if np.array_equal(matrix, turned) else np.ascontiguousarray(turned)


def _typical(values: Array) -> float:
    return math.fsum(values.tolist()) / max(len(values), 1) or 1.0


def make_exact(amounts: Array) -> None:
    """Cut off the last bits, so that loads or weights add up and cancel exactly in any order."""
    exponent = 52 - math.frexp(math.fsum(abs(amounts).ravel()))[1]
    amounts[:] = np.ldexp(np.trunc(np.ldexp(amounts, exponent)), -exponent)
