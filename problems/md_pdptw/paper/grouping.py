"""The grouping phase (section 5.2.1), which gives each couple its depot."""

import numpy as np

from problems.md_pdptw.kernel_tables import Tables
from problems.population import Array
from problems.routing.checks import TOLERANCE


def group_couples(tables: Tables, rng: np.random.Generator) -> Array:
    """Per request, the depot with vehicles from which its own round trip is shortest."""
    pickups, deliveries = tables.pairs.T
    trips = tables.outward[:, pickups] + tables.homeward[:, deliveries]
    trips += tables.travel[pickups, deliveries]
    trips[tables.fleets == 0] = np.inf
    nearest = trips <= trips.min(axis=0) * (1 + TOLERANCE)
    homes: Array = nearest.argmax(axis=0)
    critical = nearest.sum(axis=0) > 1
    assigned = np.bincount(homes[~critical], minlength=len(trips))
    for request in np.flatnonzero(critical):
        # Among equals: a depot with no couple yet, then more vehicles, fewer couples, and chance.
        homes[request] = min(
            rng.permutation(np.flatnonzero(nearest[:, request])),
            key=lambda depot: (assigned[depot] > 0, -tables.fleets[depot], assigned[depot]),
        )
        assigned[homes[request]] += 1
    return homes
