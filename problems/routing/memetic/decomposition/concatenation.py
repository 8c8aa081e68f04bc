"""Saving vehicles where routes are too long for a part: one vehicle drives two in a row."""

from dataclasses import replace

import numpy as np

from problems.routing.memetic.decomposition.layout import LONGEST_ROUTE
from problems.routing.memetic.decomposition.plan import Plan
from problems.routing.memetic.decomposition.timetable import start_bounds


def concatenated(plan: Plan) -> Plan:
    """Join each long route with others from its depot, for as long as all windows are kept.

    The plan must serve requests, so that a vehicle is empty at the end of its route.
    """
    while plan.sizes.max(initial=0) > LONGEST_ROUTE and (pair := _cheapest_pair(plan)):
        others = np.delete(np.arange(len(plan.sizes)), pair)
        routes = np.split(plan.tour, plan.sizes.cumsum())  # The last holds the unassigned stops.
        plan = replace(
            plan,
            tour=np.concatenate([routes[each] for each in (*pair, *others, -1)]),
            sizes=np.append(plan.sizes[pair].sum(), plan.sizes[others]),
            depots=plan.depots[[pair[0], *others]],
        )
    return plan


def _cheapest_pair(plan: Plan) -> list[int]:
    """Two routes that can be driven in this order, or none."""
    formulation, routes = plan.formulation, np.arange(len(plan.sizes))
    firsts, lasts = plan.starts, plan.starts + plan.sizes - 1
    bounds = [start_bounds(plan, route) for route in routes.tolist()]
    finishes = formulation.stops["service"][plan.tour[lasts]] + [each[0][-1] for each in bounds]
    deadlines = np.array([each[1][0] for each in bounds])
    long = routes[plan.sizes > LONGEST_ROUTE]
    pairs = np.array(np.meshgrid(long, routes)).reshape(2, -1)
    ones, others = np.hstack((pairs, pairs[::-1]))
    origins, targets = plan.places[lasts[ones]], plan.places[firsts[others]]
    arrivals = finishes[ones] + (formulation.times or plan.metric).along(origins, targets)
    fits = (arrivals <= deadlines[others]) & (plan.depots[ones] == plan.depots[others])
    if not len(found := np.flatnonzero(fits & (ones != others))):
        return []
    cheapest = found[plan.metric.along(origins, targets)[found].argmin()]
    return [int(ones[cheapest]), int(others[cheapest])]
