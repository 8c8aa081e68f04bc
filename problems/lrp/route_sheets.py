"""Route sheets for `lrp` and `hdm-lrp`."""

from problems.lrp.instance import LrpInstance
from problems.population import Array
from problems.routing.route_sheets import Waypoint, delivery_sheet
from problems.sheet import Sheet
from problems.solution import Solution


def sheet(instance: LrpInstance, solution: Solution, service_times: Array | None = None) -> Sheet:
    """`service_times` replace the atlas's times at the customers, if they are given."""
    demands = instance.demands.tolist()
    customers = [
        Waypoint(
            name,
            node,
            point,
            demands[node],
            None if service_times is None else float(service_times[node]),
        )
        for node, (name, point) in enumerate(instance.places.items())
    ]
    sites = enumerate(instance.sites.items(), start=len(customers))
    depots = [Waypoint(name, node, point) for node, (name, point) in sites]
    return delivery_sheet(instance.atlas, solution, customers, depots, instance.whole_hundredths)
