"""Jobs that are on no route: their penalty, and which of them a move tries to insert.

The weight of a required job grows with each move that leaves it unassigned. In the end the search
prefers to leave out other jobs, which are easier to insert (Christiaens & Vanden Berghe 2020).
"""

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance
from problems.routing.memetic.model import UNSERVED, Model
from problems.routing.memetic.route_edits import depot_place
from problems.routing.memetic.search_state import NONE, SearchState, at

_MOST_RETRIED = 12


@inlined
def unassigned_weight(model: Model, search: SearchState, job: int) -> float:
    return float(model.stops[at(job)].weight + search.absences[at(job)])


@inlined
def unassigned_penalty(model: Model, search: SearchState, left_out: float) -> float:
    scalars, short = model.scalars, left_out - search.control[0].max_unserved
    return (
        float(scalars.max_job_cost * (1 + short * scalars.jobs / scalars.total_weight))
        if short > 0
        else 0.0
    )


@inlined
def count_absences(model: Model, search: SearchState) -> float:
    """Add to the absence counters, and return the summed weight of the unassigned jobs."""
    total = 0.0
    for job in search.unassigned[: search.control[0].unassigned]:
        search.absences[at(job)] += model.scalars.primary != UNSERVED
        total += unassigned_weight(model, search, job)
    search.control[0].effort += search.control[0].unassigned
    return total


@inlined
def retry_unassigned(model: Model, search: SearchState, seed: int, all_jobs: bool) -> float:
    """Before the ruin, make some unassigned jobs pending. Return their summed weight."""
    control, rng = search.control[0], search.rng
    if all_jobs or control.unassigned <= _MOST_RETRIED:
        for job in search.unassigned[: control.unassigned]:
            search.pending[control.pending] = job
            control.pending += 1
    else:
        centre = seed if chance(rng, 0.5) else search.unassigned[below(rng, control.unassigned)]
        wanted = 1 + below(rng, _MOST_RETRIED)
        for stop in model.neighbours[model.stops[centre].place]:
            if search.nodes[stop].slot == NONE and model.stops[stop].is_job:
                search.pending[control.pending] = stop
                control.pending += 1
                if control.pending == wanted:
                    break
    total = 0.0
    for job in search.pending[: control.pending]:
        search.sort_keys[job] = depot_place(model, search.allowed_depots[0])
        total += unassigned_weight(model, search, job)
    return total


@inlined
def list_unassigned(model: Model, search: SearchState) -> None:
    control = search.control[0]
    control.unassigned = 0
    if search.totals[0].served < len(model.stops):
        for stop in range(len(model.stops)):
            if search.nodes[at(stop)].slot == NONE and model.stops[at(stop)].is_job:
                search.unassigned[at(control.unassigned)] = stop
                control.unassigned += 1
        control.effort += len(model.stops)
