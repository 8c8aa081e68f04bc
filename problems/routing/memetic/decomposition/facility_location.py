"""Capacitated facility location by annealing, with add, drop and swap (Kuehn & Hamburger 1963).

A client is served whole by one depot. It stands for a route, or for a group of stops.
"""

import math
from typing import NamedTuple

import numpy as np

from problems.jit.by_reference import by_reference
from problems.jit.decorators import inner, kernel
from problems.jit.rng import below, chance, uniform
from problems.population import Array
from problems.routing.memetic.search_state import NONE

_CLOSE_NEAREST, _CLOSE_ANY, _OPEN = 0.4, 0.4, 0.9
"""A trial closes the depot that is nearest to the one it opens, or else perhaps any other."""
_BISECTIONS = 40
_COOLING = 1e-3


class Facilities(NamedTuple):
    """The search changes the last three arrays."""

    costs: Array
    """A row for each depot, and a column for each client."""
    loads: Array
    opening_costs: Array
    homes: Array
    """The depot of each client, or NONE."""
    room: Array
    users: Array
    """The number of clients at each depot. It may include others than these."""


class _Scratch(NamedTuple):
    weights: Array
    """Like the loads, but positive."""
    unserved_costs: Array
    current_costs: Array
    listed: Array
    log: Array
    """A row for each reassignment of a trial: the client, and its depot before."""
    best: Array


def improve_locations(facilities: Facilities, trials: int, heat: float, rng: Array) -> None:
    """Leave the best assignment in `homes`. The first temperature is `heat` mean opening costs."""
    costs, loads, opening_costs, homes, *_ = facilities
    weights = loads + (loads.mean() or 1.0) / 100
    unserved = weights * ((costs.max() + opening_costs.max()) * 2 / weights.min() or 1.0)
    current = np.where(homes == NONE, unserved, costs[homes, np.arange(len(homes))])
    listed, log = np.empty_like(homes), np.empty((2 * len(homes), 2), np.int64)
    scratch = _Scratch(weights, unserved, current, listed, log, homes.copy())
    _search(facilities, scratch, trials, heat * float(opening_costs.mean()), rng)
    homes[:] = scratch.best


@kernel
def _search(
    facilities: Facilities, scratch: _Scratch, trials: int, hottest: float, rng: Array
) -> None:
    facilities, scratch = by_reference(facilities), by_reference(scratch)
    homes, depots = facilities.homes, len(facilities.room)
    above_best = 0.0
    for trial in range(trials):
        opened, closed = trial % depots, NONE
        if chance(rng, _CLOSE_NEAREST):
            closed = homes[_nearest_client(facilities, scratch, opened)]
        elif chance(rng, _CLOSE_ANY):
            closed = homes[below(rng, len(homes))]
        if closed == opened or (closed != NONE and not chance(rng, _OPEN)):
            opened = NONE
        change, logged = 0.0, 0
        if opened != NONE:
            change, logged = _attract(facilities, scratch, opened)
        for client in range(len(homes) if closed != NONE else 0):
            if homes[client] == closed:
                scratch.log[logged, 0], scratch.log[logged, 1], logged = client, closed, logged + 1
                change += _assign(facilities, scratch, client, _best_other(facilities, client))
        temperature = hottest * _COOLING ** (trial / trials)
        if change >= -temperature * math.log(1 - uniform(rng)):
            for entry in range(logged - 1, -1, -1):
                _assign(facilities, scratch, scratch.log[entry, 0], scratch.log[entry, 1])
        elif above_best + change < 0:
            above_best = 0.0
            for client in range(len(homes)):
                scratch.best[client] = homes[client]
        else:
            above_best += change


@inner
def _attract(facilities: Facilities, scratch: _Scratch, depot: int) -> tuple[float, int]:
    """Move clients to the depot: those that save most for their load, as far as it has room.

    Return the change in cost, and the number of clients.
    """
    costs, current, count = facilities.costs[depot], scratch.current_costs, 0
    load = high = 0.0
    for client in range(len(costs)):
        if costs[client] < current[client]:
            scratch.listed[count], count, load = client, count + 1, load + facilities.loads[client]
            high = max(high, (current[client] - costs[client]) / scratch.weights[client])
    low = 0.0
    for _ in range(_BISECTIONS if load > facilities.room[depot] else 0):
        middle, load = (low + high) / 2, 0.0
        for client in scratch.listed[:count]:
            is_taken = current[client] - costs[client] > middle * scratch.weights[client]
            load += facilities.loads[client] * is_taken
        low, high = (middle, high) if load > facilities.room[depot] else (low, middle)

    change, moved = 0.0, 0
    for client in scratch.listed[:count]:
        is_taken = current[client] - costs[client] >= low * scratch.weights[client]
        if is_taken and facilities.loads[client] <= facilities.room[depot]:
            scratch.log[moved, 0], scratch.log[moved, 1] = client, facilities.homes[client]
            change, moved = change + _assign(facilities, scratch, client, depot), moved + 1
    return change, moved


@inner
def _assign(facilities: Facilities, scratch: _Scratch, client: int, depot: int) -> float:
    """Return the change in cost."""
    home, before = facilities.homes[client], scratch.current_costs[client]
    facilities.homes[client], change = depot, 0.0
    scratch.current_costs[client] = scratch.unserved_costs[client]
    if home != NONE:
        facilities.room[home] += facilities.loads[client]
        facilities.users[home] -= 1
        change -= 0.0 if facilities.users[home] else facilities.opening_costs[home]
    if depot != NONE:
        change += 0.0 if facilities.users[depot] else facilities.opening_costs[depot]
        facilities.room[depot] -= facilities.loads[client]
        facilities.users[depot] += 1
        scratch.current_costs[client] = facilities.costs[depot, client]
    return float(change + (scratch.current_costs[client] - before))


@inner
def _best_other(facilities: Facilities, client: int) -> int:
    """The cheapest open depot with room, besides the client's own; NONE if there is none."""
    found, least = NONE, math.inf
    for depot in range(len(facilities.room)):
        if facilities.users[depot] and depot != facilities.homes[client]:
            cost = facilities.costs[depot, client]
            if cost < least and facilities.loads[client] <= facilities.room[depot]:
                found, least = depot, cost
    return found


@inner
def _nearest_client(facilities: Facilities, scratch: _Scratch, depot: int) -> int:
    found, least = 0, math.inf
    for client in range(len(facilities.homes)):
        if facilities.costs[depot, client] < least * scratch.weights[client]:
            found, least = client, facilities.costs[depot, client] / scratch.weights[client]
    return found
