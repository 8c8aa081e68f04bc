"""The rules of Ben Alaïa et al.'s model, in plain Python, independent of the kernels."""

import math

from problems.contract import Verdict
from problems.md_pdptw.instance import MdPdptwInstance
from problems.routing.checks import exceeds
from problems.routing.pickup_delivery import checks
from problems.solution import Solution


def check(instance: MdPdptwInstance, solution: Solution) -> Verdict:
    file = instance.file
    violations, trips = checks.fleet_violations(file, instance.depots, solution)
    if trips is None:
        return Verdict({}, tuple(violations))

    lengths, delays = [], []
    for number, depot, nodes in trips:
        visits, _ = checks.route_timetable(file, depot, nodes)
        delays += [tardiness(instance, visit) for visit in visits]
        lengths.append(checks.route_length(file, depot, nodes))
        if exceeds(lengths[-1], instance.max_distance) and lengths[-1] < file.atlas.open_limit:
            violations.append(
                f"Route {number} is {lengths[-1]:.10g} long, "
                f"over the limit of {instance.max_distance:.10g}."
            )
    objectives = {
        "distance": math.fsum(lengths),
        "tardiness": math.fsum(delays),
        "vehicles": float(len(lengths)),
    }
    return Verdict(objectives, tuple(violations))


def tardiness(instance: MdPdptwInstance, visit: checks.Visit) -> float:
    time = visit.departure if instance.late_by_departure else visit.start
    return max(0.0, time - float(instance.file.latest[visit.node]))
