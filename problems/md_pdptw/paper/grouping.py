"""The grouping phase (section 5.2.1), which gives each couple its depot."""

import numpy as np

from problems.md_pdptw.kernel_tables import Tables
from problems.population import Array
from problems.routing.checks import TOLERANCE


def group_couples(tables: Tables, rng: np.random.Generator) -> Array:
    """Per request, the depot with vehicles from which its own round trip is shortest."""
    pickups, deliveries = tables.pairs.T
    trips = tables.outward[:, pickups] + tables.inward[:, deliveries]
    trips += tables.travel[pickups, deliveries]
    trips[tables.fleets == 0] = np.inf
    nearest = trips <= trips.min(axis=0) * (1 + TOLERANCE)
    depot_of: Array = nearest.argmax(axis=0)
    critical = nearest.sum(axis=0) > 1
    assigned = np.bincount(depot_of[~critical], minlength=len(trips))
    for request in np.flatnonzero(critical):
        # Among equals: a depot with no couple yet, then more vehicles, fewer couples, and chance.
        depot_of[request] = min(
            rng.permutation(np.flatnonzero(nearest[:, request])),
            key=lambda depot: (assigned[depot] > 0, -tables.fleets[depot], assigned[depot]),
        )
        assigned[depot_of[request]] += 1
    return depot_of
