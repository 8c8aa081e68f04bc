"""The times at which a route may pass its stops. Fixing them makes its segments independent."""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan


def start_bounds(plan: Plan, route: int) -> tuple[Array, Array]:
    """The earliest and the latest feasible start of service at each stop."""
    formulation, home = plan.formulation, plan.depots[route]
    stops, depot = _stops_of(plan, route), formulation.depots[home]
    path = np.pad(stops["place"], 1, constant_values=formulation.first_depot + home)
    legs = (formulation.times or plan.metric).along(path[:-1], path[1:])
    busy = (legs + np.append(0, stops["service"])).cumsum()
    # A stop's start is the time spent on driving and service before it, plus an offset.
    least = np.maximum.accumulate(np.maximum(stops["earliest"] - busy[:-1], depot["opening"]))
    most = np.minimum.accumulate((np.append(stops["latest"], depot["closing"]) - busy)[::-1])[:0:-1]
    return busy[:-1] + least, busy[:-1] + most


def timetable(plan: Plan, route: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Departures from the depot and each stop, and deadlines at each stop and the depot.

    A stop's time moves from its earliest to its latest feasible start along the route, so that
    every segment gets some of the spare time.
    """
    stops, depot = _stops_of(plan, route), plan.formulation.depots[plan.depots[route]]
    earliest, latest = start_bounds(plan, route)
    is_free = np.isinf(latest)
    slack = np.where(is_free, 0, latest - earliest).clip(min=0)
    starts = earliest + slack * np.sort(rng.random(len(stops)))
    starts = starts.clip(stops["earliest"], stops["latest"])
    deadlines = np.append(np.where(is_free, np.inf, starts), depot["closing"])
    return np.append(depot["opening"], starts + stops["service"]), deadlines


def _stops_of(plan: Plan, route: int) -> Array:
    stops: Array = plan.formulation.stops[plan.tour[plan.starts[route] :][: plan.sizes[route]]]
    return stops
