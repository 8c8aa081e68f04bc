"""The encoding of a solution: a giant tour of all nodes, then an end marker for each position.

An end marker is the depot (counted from 1) of the route that ends at that position, or else 0.
Nodes after the last route's end are not served.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from problems.population import Array
from problems.routing.giant_tour import tour_and_ends
from problems.routing.pickup_delivery import checks
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import PickupDeliveryFile
from problems.solution import Solution


def routes_of(
    depots: Sequence[FleetDepot], tour: Array, ends: Array
) -> Iterator[tuple[FleetDepot, list[int]]]:
    """Each route's depot and nodes."""
    first = 0
    for last in np.flatnonzero(ends).tolist():
        yield depots[ends[last] - 1], tour[first : last + 1].tolist()
        first = last + 1


def row_of(file: PickupDeliveryFile, depots: Sequence[FleetDepot], solution: Solution) -> Array:
    """Encode a solution that serves every node as a row of genes."""
    return tour_and_ends(solution, file.nodes, [depot.id for depot in depots]).astype(np.int32)


def route_record(
    file: PickupDeliveryFile, depot: FleetDepot, nodes: Sequence[int]
) -> dict[str, Any]:
    """A route as `solution.json` holds it, with its timetable and loads."""
    visits, return_time = checks.route_timetable(file, depot, nodes)
    return {
        "depot": depot.id,
        "distance": checks.route_length(file, depot, nodes),
        "return": return_time,
        "stops": [
            {
                "id": file.ids[visit.node],
                "arrival": visit.arrival,
                "start": visit.start,
                "departure": visit.departure,
                "load": load,
            }
            for visit, load in zip(visits, checks.loads(file, nodes), strict=True)
        ],
    }


def solution_of(
    file: PickupDeliveryFile, depots: Sequence[FleetDepot], routes: Sequence[dict[str, Any]]
) -> Solution:
    """A solution with these routes and the depots that they use."""
    sites = {depot.id: file.atlas.depot(depot.id, (depot.x, depot.y)) for depot in depots}
    used = dict.fromkeys(route["depot"] for route in routes)
    return Solution.model_validate({"depots": [sites[name] for name in used], "routes": routes})
