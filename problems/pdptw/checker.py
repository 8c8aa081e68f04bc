"""The rules of pickup and delivery with hard windows, independent of the kernels."""

import math

from problems.contract import Verdict
from problems.pdptw.instance import PdptwInstance
from problems.routing.checks import exceeds
from problems.routing.pickup_delivery import checks
from problems.routing.pickup_delivery.file import DEPOT
from problems.solution import Solution


def check(instance: PdptwInstance, solution: Solution) -> Verdict:
    file = instance.file
    violations, trips = checks.fleet_violations(file, instance.depots, solution)
    if trips is None:
        return Verdict({}, tuple(violations))

    closing = float(file.latest[DEPOT])
    for number, depot, nodes in trips:
        visits, back = checks.route_timetable(file, depot, nodes)
        violations += checks.late_visits(file, number, visits)
        if exceeds(back, closing):
            violations.append(
                f'Route {number} is back at depot "{depot.id}" at {file.atlas.time(back)}, '
                f"after it closes at {file.atlas.time(closing)}."
            )
    distance = math.fsum(checks.route_length(file, trip.depot, trip.nodes) for trip in trips)
    return Verdict({"vehicles": float(len(trips)), "distance": distance}, tuple(violations))
