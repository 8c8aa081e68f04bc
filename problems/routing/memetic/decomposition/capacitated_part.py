"""Annealing a part with `capacitated`, which is faster than the general engine."""

import math

import numpy as np

from problems.jit.rng import random_state
from problems.population import Array
from problems.routing.memetic.capacitated.annealing import anneal, list_routes
from problems.routing.memetic.capacitated.state import NODE, ROUTE, State
from problems.routing.memetic.decomposition.part_tasks import PartResult, PartTask
from problems.routing.memetic.decomposition.parts import Part
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.model import COST, ROUTES
from problems.routing.memetic.neighbours import nearest_stops
from problems.routing.memetic.parameters import Settings

_NEIGHBOURS = 48
_COST_BITS = 29
_SPARE_ROUTES = 3
"""The most new routes from one depot."""
_USUAL_ROUTE, _MOST_LENGTHENING = 24, 2.5
"""On routes with more stops than usual, longer strings do better, but only up to a point."""


def anneal_capacitated(formulation: Formulation, settings: Settings, task: PartTask) -> PartResult:
    """The part must have no unassigned stops."""
    part, annealing, route_cost = task.part, task.annealing, formulation.scalars.route_cost
    count, homes = len(part.stops), np.concatenate((part.homes, _spare_routes(part)))
    sizes, tour = np.append(part.sizes, homes[len(part.sizes) :] * 0), np.arange(count)
    stops, is_real = formulation.stops[part.stops], part.depots["is_segment"][homes] == 0
    metric = formulation.costs.with_last(part.sites)
    places = np.concatenate((stops["place"], part.origins[homes], part.targets[homes]))
    legs = metric.between(places, places)
    length, routes = _length(legs, tour, sizes, is_real), np.count_nonzero(sizes * is_real)
    between = np.delete(legs.diagonal(1)[:count], part.sizes.cumsum() - 1)
    leg = float(between[between > 0].mean() if between.any() else length / count) or 1.0

    # A matrix may forbid legs by huge values, which would leave no bits for the others.
    longest = legs.max()
    dearest = min(max(longest, route_cost), 100 * max(length, leg))
    scale = 2.0 ** (_COST_BITS - math.frexp(dearest)[1])
    costs = np.empty(legs.shape, np.int32)
    limited = legs if dearest >= longest else legs.clip(max=dearest)
    np.multiply(limited, scale, out=costs, casting="unsafe")
    terminals = count + np.flatnonzero(np.tile(is_real, 2))
    costs[terminals[:, np.newaxis], terminals] = -int(min(route_cost, dearest) * scale)
    state = State(
        costs=costs,
        loads=stops["load"].copy(),
        neighbours=nearest_stops(legs, legs, tour, count, _NEIGHBOURS),
        nodes=np.zeros(len(places), NODE),
        routes=_empty_routes(part, homes),
        depot_room=part.depots["capacity"].copy(),
        rng=random_state(np.random.SeedSequence(task.seed)),
        removed=np.zeros((count, 3), np.int64),
        order=np.zeros(count, np.int64),
        positions=np.zeros(3 * len(places), np.uint32),
    )
    best, unit = np.zeros_like(state.nodes), leg * scale
    temperatures = annealing.first_temperature * unit, annealing.last_temperature * unit
    lengthening = min(max(count / len(part.sizes) / _USUAL_ROUTE, 1), _MOST_LENGTHENING)
    settings = settings._replace(string_length=int(settings.string_length * lengthening))
    moves = anneal(
        state, settings, sizes, best, temperatures, annealing.effort, annealing.keep_from
    )
    list_routes(best, tour, sizes)

    ends, savings = np.zeros(count), np.zeros(4)
    ends[sizes.cumsum()[sizes > 0] - 1] = homes[sizes > 0] + 1
    savings[ROUTES] = routes - np.count_nonzero(sizes * is_real)
    savings[COST] = length - _length(legs, tour, sizes, is_real) + route_cost * savings[ROUTES]
    return PartResult(np.concatenate((tour, ends)), savings, moves, task.absences)


def _spare_routes(part: Part) -> Array:
    """The depots of the empty routes. These depots are open, and have vehicles to spare."""
    depots = part.depots
    used = np.bincount(part.homes, minlength=len(depots))
    spare = np.minimum(depots["vehicles"] - used, _SPARE_ROUTES).astype(int)
    spare *= (depots["is_segment"] == 0) & ((used > 0) | (depots["cost"] == 0))
    homes: Array = np.repeat(np.arange(len(depots)), spare)[: part.vehicles - len(part.homes)]
    return homes


def _empty_routes(part: Part, homes: Array) -> Array:
    routes = np.zeros(len(homes) + 1, ROUTE)
    routes["room"] = np.append(part.depots["vehicle_capacity"][homes], -1)
    routes["depot"][:-1] = homes
    return routes


def _length(legs: Array, tour: Array, sizes: Array, is_real: Array) -> float:
    """An empty segment still has the leg between its fixed ends."""
    starts, last = len(tour) + np.arange(len(sizes)), sizes.cumsum() - 1
    ends, is_used = starts + len(sizes), sizes > 0
    following = np.append(tour[1:], 0)
    following[last[is_used]] = ends[is_used]
    firsts = np.where(is_used, tour.take(last + 1 - sizes, mode="clip"), ends)
    return float(legs[tour, following].sum() + legs[starts, firsts][is_used | ~is_real].sum())
