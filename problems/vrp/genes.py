"""The row of genes that this problem's algorithms share.

With n stops, a row has 3n whole numbers (int32):

- the tour: the stops from 0, route after route, and then any that are not served;
- the ends: for each position in the tour, 0, or the start (from 1) of the route that ends there;
- for each stop, 0, or the reload (from 1) that follows it.

`starts.py` numbers the starts and the reloads. Breaks are placed when a row is decoded.
"""

from collections.abc import Iterator

import numpy as np

from problems.population import Array
from problems.routing.giant_tour import successors
from problems.solution import Solution
from problems.vrp.instance import VrpInstance
from problems.vrp.itinerary import RELOAD, STOP, Itinerary, Visit
from problems.vrp.results import result_of
from problems.vrp.solutions import itineraries_of
from problems.vrp.starts import Reload, Start, reloads_of, starts_of
from problems.vrp.timetable import with_breaks


def decode(instance: VrpInstance, genes: Array) -> Solution:
    itineraries = sorted(_itineraries(instance, genes), key=lambda each: each.vehicle_type)
    return result_of(instance, [with_breaks(instance, each) for each in itineraries])


def _itineraries(instance: VrpInstance, genes: Array) -> Iterator[Itinerary]:
    tour, ends, after = genes.reshape(3, -1).tolist()
    starts, reloads, visits = starts_of(instance), reloads_of(instance), []
    for stop, end in zip(tour, ends, strict=True):
        visits.append(Visit(STOP, stop))
        if end:
            yield Itinerary(starts[end - 1].vehicle_type, starts[end - 1].depot, tuple(visits))
            visits = []
        elif after[stop]:
            visits.append(Visit(RELOAD, reloads[after[stop] - 1].depot))


def encode(instance: VrpInstance, solution: Solution) -> Array:
    starts = {start: number for number, start in enumerate(starts_of(instance), start=1)}
    genes = np.zeros((3, len(instance.stops)), np.int32)
    tour, ends, after = genes
    served, reloads = list[int](), reloads_of(instance)
    for itinerary in itineraries_of(instance, solution)[0]:
        time = instance.fleet[itinerary.vehicle_type].reload_time
        for action, number in itinerary.visits:
            if action == STOP:
                served.append(number)
            elif action == RELOAD:
                after[served[-1]] = 1 + reloads.index(Reload(number, time))
        ends[len(served) - 1] = starts[Start(itinerary.vehicle_type, itinerary.depot)]
    tour[:] = [*served, *sorted(set(range(len(tour))).difference(served))]
    row: Array = genes.ravel()
    return row


def traits(genes: Array) -> Array:
    """Each stop's successor. A reload after it makes that another one."""
    tours, ends, after = np.split(genes, 3, axis=1)
    following: Array = successors(tours + 1, ends) + tours.shape[1] * after
    return following
