"""A solution as the rows of most problems hold it: one tour, and where its routes end."""

from collections.abc import Mapping, Sequence

import numpy as np

from problems.population import Array
from problems.solution import Solution


def tour_and_ends(solution: Solution, numbers: Mapping[str, int], depots: Sequence[str]) -> Array:
    """The stops' `numbers`, depot by depot and the unserved last, and then as many ends.

    An end is 0, or the depot (from 1) of the route that ends at that place in the tour.
    """
    homes = {name: number for number, name in enumerate(depots, start=1)}
    tour: list[int] = []
    ends = np.zeros(len(numbers), np.int64)
    for route in sorted(solution.routes, key=lambda route: homes.get(route.depot, 0)):
        if route.stops:
            tour += (numbers[stop.id] for stop in route.stops)
            ends[len(tour) - 1] = homes[route.depot]
    return np.concatenate((tour + sorted(set(numbers.values()) - set(tour)), ends))
