"""The rules of single-vehicle pickup and delivery, independent of the kernels."""

import math

from problems.contract import Verdict
from problems.routing.checks import closed_legs, unknown_ids, wrong_depots, wrong_visits
from problems.routing.pickup_delivery.checks import (
    broken_requests,
    late_visits,
    overloads_on_board,
    route_nodes,
    timetable,
)
from problems.routing.pickup_delivery.file import DEPOT
from problems.solution import Solution
from problems.sv_pdptw.instance import SvPdptwInstance


def check(instance: SvPdptwInstance, solution: Solution) -> Verdict:
    file = instance.file
    unknown = list(unknown_ids(solution, file.nodes))
    violations = [
        *unknown,
        *wrong_depots(solution, {file.ids[DEPOT]: file.points[DEPOT].tolist()}),
        *wrong_visits(solution, file.nodes),
    ]
    if (used := sum(bool(route.stops) for route in solution.routes)) > 1:
        violations.append(f"There are {used} routes, but only one vehicle.")
    if unknown:
        return Verdict({}, tuple(violations))

    violations += (*broken_requests(file, solution), *overloads_on_board(file, solution))
    terms = []
    for number, route in enumerate(solution.routes, start=1):
        nodes = [DEPOT, *route_nodes(file, route)]
        violations += closed_legs(file.atlas, number, nodes, [file.ids[node] for node in nodes])
        visits = timetable(file, nodes[1:])
        violations += late_visits(file, number, visits)
        for visit in visits:
            terms.append(instance.travel_weight * visit.travel)
            terms.append(instance.waiting_weight * (visit.start - visit.arrival))
    return Verdict({"cost": math.fsum(terms)}, tuple(violations))
