"""The encoding that most problems use: one giant tour, and the positions where routes end."""

from collections.abc import Mapping, Sequence

import numpy as np

from problems.population import Array
from problems.solution import Solution


def tour_and_ends(solution: Solution, numbers: Mapping[str, int], depots: Sequence[str]) -> Array:
    """Encode a solution as a giant tour, followed by an end marker for each position in it.

    The tour has the stops' `numbers`, ordered by depot, with the unserved stops last. An end marker
    is the depot (counted from 1) of the route that ends at that position, or else 0.
    """
    depot_numbers = {name: number for number, name in enumerate(depots, start=1)}
    tour: list[int] = []
    ends = np.zeros(len(numbers), np.int64)
    for route in sorted(solution.routes, key=lambda route: depot_numbers.get(route.depot, 0)):
        if route.stops:
            tour += (numbers[stop.id] for stop in route.stops)
            ends[len(tour) - 1] = depot_numbers[route.depot]
    return np.concatenate((tour + sorted(set(numbers.values()) - set(tour)), ends))


def successors(tours: Array, ends: Array) -> Array:
    """For each row and node, the next node, or the negated depot if the route ends there.

    The entry is 0 for a node that is not served. The result does not depend on the order of the
    routes.
    """
    following = np.where(ends > 0, -ends, np.roll(tours, -1, axis=1))
    served = np.logical_or.accumulate(ends[:, ::-1] > 0, axis=1)[:, ::-1]
    by_node = np.empty(tours.shape, tours.dtype)
    np.put_along_axis(by_node, tours - 1, following * served, axis=1)
    return by_node
