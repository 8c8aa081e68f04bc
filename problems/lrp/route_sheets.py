"""Route sheets for `lrp` and `hdm-lrp`."""

from problems.lrp.instance import LrpInstance
from problems.population import Array
from problems.routing.route_sheets import Waypoint, delivery_sheet
from problems.sheet import Sheet
from problems.solution import Solution


def sheet(instance: LrpInstance, solution: Solution, stays: Array | None = None) -> Sheet:
    """`stays` are the times at the customers, if not the atlas's."""
    demands = instance.demands.tolist()
    customers = [
        Waypoint(name, place, point, demands[place], None if stays is None else float(stays[place]))
        for place, (name, point) in enumerate(instance.places.items())
    ]
    sites = enumerate(instance.sites.items(), start=len(customers))
    homes = [Waypoint(name, place, point) for place, (name, point) in sites]
    return delivery_sheet(instance.atlas, solution, customers, homes, instance.whole_hundredths)
