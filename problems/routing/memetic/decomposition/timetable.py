"""Fixing the times at which a route passes its stops, so that its segments are independent."""

import numpy as np

from problems.population import Array
from problems.routing.memetic.decomposition.plan import Plan


def timetable(plan: Plan, route: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Departures from the depot and each stop, and deadlines at each stop and the depot.

    A stop's time lies between its earliest and its latest feasible start. It moves from the one to
    the other along the route, so that every segment gets some of the spare time.
    """
    formulation, home = plan.formulation, plan.depots[route]
    span = slice(plan.starts[route], plan.starts[route] + plan.sizes[route])
    stops, depot = formulation.stops[plan.tour[span]], formulation.depots[home]
    path = np.pad(plan.places[span], 1, constant_values=formulation.first_depot + home)
    legs = (formulation.times or plan.metric).along(path[:-1], path[1:])
    busy = (legs + np.append(0, stops["service"])).cumsum()
    # A stop's start is the time spent on driving and service before it, plus an offset.
    least = np.maximum.accumulate(np.maximum(stops["earliest"] - busy[:-1], depot["opening"]))
    most = np.minimum.accumulate((np.append(stops["latest"], depot["closing"]) - busy)[::-1])[:0:-1]
    is_free = np.isinf(most)
    slack = np.where(is_free, 0, most - least).clip(min=0)
    starts = busy[:-1] + least + slack * np.sort(rng.random(len(stops)))
    starts = starts.clip(stops["earliest"], stops["latest"])
    deadlines = np.append(np.where(is_free, np.inf, starts), depot["closing"])
    return np.append(depot["opening"], starts + stops["service"]), deadlines
