"""Route sheets for pickups and deliveries."""

from collections.abc import Sequence
from itertools import pairwise

from problems.routing.pickup_delivery import checks
from problems.routing.pickup_delivery.depots import FleetDepot
from problems.routing.pickup_delivery.file import DEPOT, PickupDeliveryFile
from problems.routing.route_sheets import Waypoint, call_at, sheet_of
from problems.sheet import RETURN, START, Call, Sheet
from problems.solution import Route, Solution


def request_sheet(
    file: PickupDeliveryFile,
    depots: Sequence[FleetDepot],
    solution: Solution,
    returning: bool = True,
) -> Sheet:
    depot_by_id = {depot.id: depot for depot in depots}
    stops = {
        name: Waypoint(name, node, file.points[node].tolist(), abs(float(file.demands[node])))
        for name, node in file.nodes.items()
    }
    routes = [
        _route_calls(file, depot_by_id[route.depot], route, stops)[: None if returning else -1]
        for route in solution.routes
        if route.stops
    ]
    return sheet_of(file.atlas, solution, routes, stops.values(), depot_by_id)


def _route_calls(
    file: PickupDeliveryFile, depot: FleetDepot, route: Route, stops: dict[str, Waypoint]
) -> list[Call]:
    atlas, nodes = file.atlas, checks.route_nodes(file, route)
    depot_waypoint = Waypoint(depot.id, depot.node, (depot.x, depot.y))
    visits, return_time = checks.route_timetable(file, depot, nodes)
    outward, inward = checks.depot_legs(file, depot, nodes)
    lengths = [outward, *(checks.leg(file, *leg) for leg in pairwise(nodes))]
    calls = [
        call_at(
            atlas, depot_waypoint, START, load=0.0, times={"departure": float(file.earliest[DEPOT])}
        )
    ]
    for stop, visit, length, load in zip(
        route.stops, visits, lengths, checks.loads(file, nodes), strict=True
    ):
        window = {"earliest": file.earliest[visit.node], "latest": file.latest[visit.node]}
        times = {"arrival": visit.arrival, "departure": visit.departure}
        times |= atlas.stops[stop.id].window if atlas.is_table else window
        late = getattr(stop, "tardiness", None)
        waypoint = stops[stop.id]._replace(details={} if late is None else {"tardiness": late})
        action = "deliver" if visit.node in file.pickup_of else "pick up"
        figures = {"distance": length, "quantity": waypoint.quantity, "load": load}
        calls.append(call_at(atlas, waypoint, action, times=times, **figures))
    figures = {"distance": inward, "load": 0.0}
    return [
        *calls,
        call_at(atlas, depot_waypoint, RETURN, times={"arrival": return_time}, **figures),
    ]
