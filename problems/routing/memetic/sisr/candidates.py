"""The order of the pending jobs, and the routes that they may go into."""

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance, shuffle
from problems.pareto import sort_by
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.rules import WINDOWS
from problems.routing.memetic.search_state import NONE, SearchState, at

_ALL_ROUTES = 3
"""Divided by the number of routes, this is the chance that a move considers all routes."""
_MOST_SORTED = 2000


@inlined
def sort_pending(model: Model, search: SearchState) -> None:
    """Order the jobs at random, by load, by distance from the depot or by time window.

    On entry, a job's sort key holds the place of the depot that served it.
    """
    jobs = search.pending[: search.control[0].pending]
    shuffle(search.rng, jobs)
    rule = below(search.rng, 17 if has(model, WINDOWS) else 11)
    if rule < 4 or len(jobs) > _MOST_SORTED:
        return
    for job in jobs:
        stop = model.stops[at(job)]
        if rule < 8:
            key = -stop.load
        elif rule < 11:
            way = model.costs_into[at(stop.place), at(search.sort_keys[at(job)])]
            key = -way if rule < 10 else way
        elif rule < 13:
            key = stop.latest - stop.earliest
        else:
            key = stop.earliest if rule < 15 else -model.stops[at(stop.partner)].latest
        search.sort_keys[at(job)] = key
    sort_by(search.sort_keys, jobs)


@inlined
def list_candidates(model: Model, search: SearchState, neighbours: int) -> None:
    """Usually these are the ruined routes and the routes of the pending jobs' nearest stops."""
    control, totals = search.control[0], search.totals[0]
    control.candidates = 0
    for slot in search.touched[: control.touched]:
        add_candidate(search, slot)
    if not control.touched or chance(search.rng, _ALL_ROUTES / max(totals.routes, 1)):
        for slot in range(totals.slots):
            add_candidate(search, slot)
        return
    for job in search.pending[: control.pending]:
        for other in model.neighbours[at(model.stops[at(job)].place), :neighbours]:
            if search.nodes[other].slot != NONE:
                add_candidate(search, search.nodes[other].slot)
    control.effort += 3 * neighbours * control.pending


@inlined
def add_candidate(search: SearchState, slot: int) -> None:
    control, route = search.control[0], search.routes[at(slot)]
    if route.listed != control.move and route.size:
        route.listed = control.move
        search.candidates[at(control.candidates)] = slot
        control.candidates += 1
