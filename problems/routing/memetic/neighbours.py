"""The neighbour lists of a model, from its matrices."""

import math

import numpy as np

from problems.jit.decorators import kernel
from problems.population import Array


def nearest_stops(costs: Array, costs_into: Array, places: Array, rows: int, most: int) -> Array:
    """For each of the first `rows` places that has a stop, up to `most` stops.

    They are ordered by the cost of the round trip, and then by number. The place's own come first.
    """
    neighbours = np.zeros((rows, max(min(most, len(places)), 1)), np.uint32)
    places = np.ascontiguousarray(places)
    _fill(costs, costs_into, places, neighbours, np.empty(len(places)), np.empty_like(places))
    return neighbours


@kernel
def _fill(
    costs: Array, costs_into: Array, places: Array, neighbours: Array, trips: Array, found: Array
) -> None:
    """Each list starts from the one before, which needs few changes if the stops are close."""
    count = neighbours.shape[1]
    for rank in range(len(found)):
        found[rank] = rank
    for stop in range(len(places)):
        place = places[stop]
        if stop and place == places[stop - 1]:
            continue
        out, into = costs[place], costs_into[place]
        for other in range(len(places)):
            there = np.uintp(places[other])
            trips[other] = -1.0 if places[other] == place else out[there] + into[there]
        # `found` is always a permutation of the stops, and its first `count` end up sorted.
        worst, last = -math.inf, 0
        for position in range(len(found)):
            other = found[position]
            trip = trips[np.uintp(other)]
            if position >= count:
                if trip > worst or (trip == worst and other > last):
                    continue
                found[position] = last
            rank = min(position, count - 1)
            while rank:
                before = found[np.uintp(rank - 1)]
                if (trips[np.uintp(before)], before) < (trip, other):
                    break
                found[np.uintp(rank)], rank = before, rank - 1
            found[np.uintp(rank)] = other
            last = found[np.uintp(min(position, count - 1))]
            worst = trips[np.uintp(last)]
        for rank in range(count):
            neighbours[place, rank] = found[rank]
