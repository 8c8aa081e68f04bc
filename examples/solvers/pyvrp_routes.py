"""PyVRP with its default parameters. It takes Li & Lim's files, and VRPLIB's by its own reader."""

from pathlib import Path

import numpy as np
import pyvrp
from exchange import Model, command_line, is_vrplib, serve, write_routes
from pyvrp.constants import MAX_VALUE
from pyvrp.stop import MaxRuntime

_ROUNDINGS = {
    "nearest": "round",
    "dimacs": "dimacs",
    "thousandths": "exact",
    "none": lambda values: np.ceil(1000 * values - 1e-6).astype(np.int64),
}
"""PyVRP's function for each of Skerry's roundings. It scales distances, times, loads, prizes and
fixed costs alike. Unrounded legs go up to 0.001, so that a route on time stays on time."""


def solve_vrplib(path: Path, rounding: str, seconds: float, seed: int) -> list[list[int]]:
    """Each vehicle's stops and reloads. With several types, idle vehicles are listed too."""
    data = _with_shorter_barriers(pyvrp.read(path, _ROUNDINGS[rounding]))
    # The reader names a type by the numbers of its vehicles.
    vehicles = [map(int, kind.name.split(",")) for kind in data.vehicle_types()]
    routes: list[list[int]] = [[] for _ in range(data.num_vehicles)]
    for route in _search(data, seconds, seed):
        routes[next(vehicles[route.vehicle_type()])] = [
            (data.depot if visit.is_depot() else data.client)(visit.idx).location
            for visit in list(route)[1:-1]
        ]
    return routes if vehicles[1:] else [route for route in routes if route]


def _with_shorter_barriers(data: pyvrp.ProblemData) -> pyvrp.ProblemData:
    """The reader makes a forbidden leg so long that the local search may never end."""

    def capped(legs: np.ndarray) -> np.ndarray:
        return legs.clip(max=1000 * legs[legs < MAX_VALUE].max())

    return data.replace(
        distance_matrices=[capped(legs) for legs in data.distance_matrices()],
        duration_matrices=[capped(legs) for legs in data.duration_matrices()],
    )


def solve_requests(model: Model, seconds: float, seed: int) -> list[list[int]]:
    return [
        [model.requests[at.idx][not at.is_pickup()] for at in route if not at.is_depot()]
        for route in _search(_problem_data(model), seconds, seed)
    ]


def _search(data: pyvrp.ProblemData, seconds: float, seed: int) -> list[pyvrp.Route]:
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed % 2**32, collect_stats=False).best
    return list(best.routes())


def _problem_data(model: Model) -> pyvrp.ProblemData:
    travel = np.array(model.travel, np.int64)
    hours = dict(zip(("tw_early", "tw_late"), model.windows[0], strict=True))
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in model.points],
        clients=[],
        depots=[pyvrp.Depot(0, **hours)],
        vehicle_types=[pyvrp.VehicleType(model.vehicles, [model.capacity], **hours)],
        distance_matrices=[travel],
        duration_matrices=[travel],
        shipments=[
            pyvrp.Shipment(
                pickup,
                delivery,
                *model.windows[pickup],
                model.service[pickup],
                *model.windows[delivery],
                model.service[delivery],
                amount=[model.loads[pickup]],
            )
            for pickup, delivery in model.requests
        ],
    )


def main() -> None:
    parser = command_line()
    parser.add_argument("--rounding", choices=_ROUNDINGS, default="nearest", help="for VRPLIB")
    given = parser.parse_args()
    if is_vrplib(given.instance):
        routes = solve_vrplib(given.instance, given.rounding, given.seconds, given.seed)
        write_routes(given.solution, "Route #{}:", routes)
    else:
        serve(solve_requests, parser)


if __name__ == "__main__":
    main()
