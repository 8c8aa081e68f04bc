"""The row of genes that this problem's algorithms share.

A row is the one route, without the depot: a permutation of the stops from 1 to 2N, in which each
pickup i comes before its delivery N + i.
"""

import math

import numpy as np

from problems.population import Array
from problems.routing.pickup_delivery.checks import loads, timetable
from problems.routing.pickup_delivery.file import DEPOT
from problems.solution import Solution
from problems.sv_pdptw.instance import SvPdptwInstance

GENE = np.uint16


def decode(instance: SvPdptwInstance, genes: Array) -> Solution:
    file, nodes = instance.file, instance.nodes[genes].tolist()
    visits = timetable(file, nodes)
    stops = [
        {
            "id": file.ids[visit.node],
            "action": "pickup" if stop <= instance.requests else "delivery",
            "arrival": visit.arrival,
            "start": visit.start,
            "departure": visit.departure,
            "load": load,
        }
        for stop, visit, load in zip(genes, visits, loads(file, nodes), strict=True)
    ]
    route = {
        "depot": file.ids[DEPOT],
        "travel": math.fsum(visit.travel for visit in visits),
        "waiting": math.fsum(visit.start - visit.arrival for visit in visits),
        "finish": visits[-1].departure,
        "stops": stops,
    }
    depot = file.atlas.depot(file.ids[DEPOT], file.points[DEPOT])
    return Solution.model_validate({"depots": [depot], "routes": [route]})


def encode(instance: SvPdptwInstance, solution: Solution) -> Array:
    nodes = [instance.file.nodes[stop.id] for route in solution.routes for stop in route.stops]
    return np.argsort(instance.nodes)[nodes].astype(GENE)


def traits(genes: Array) -> Array:
    """Per stop, the stop before it. Moving a stop shifts many genes, but changes three of these."""
    before = np.zeros_like(genes)
    np.put_along_axis(before, genes[:, 1:] - 1, genes[:, :-1], axis=1)
    return before
