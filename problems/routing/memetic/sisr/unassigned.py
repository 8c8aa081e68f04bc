"""Jobs that are on no route: their penalty, and which of them a move tries to insert.

The weight of a required job grows with each move that leaves it unassigned. In the end the search
prefers to leave out other jobs, which are easier to insert (Christiaens & Vanden Berghe 2020).
"""

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance
from problems.population import Array
from problems.routing.memetic.model import UNSERVED, Model, has
from problems.routing.memetic.route_edits import depot_place
from problems.routing.memetic.rules import PRIZES
from problems.routing.memetic.search_state import NONE, SearchState, at

EXCEEDING, ROTATING, SETTLING = range(3)
"""With VEHICLE_TYPES, the stages of a search that may be unable to serve all required jobs.

- EXCEEDING: limits may be exceeded for a penalty, and absences count.
- ROTATING: limits are hard.
- SETTLING: absences do not count either, so the same weight is served ever more cheaply.
"""

_MOST_RETRIED = 12
_NEAR_UNASSIGNED, _NEAR_VIOLATION = 0.3, 0.2
"""Chances that a move starts at an unassigned job or a violated limit, and not in the region."""


@inlined
def first_stage(rng: Array, progress: float) -> int:
    """Late in a search that has never served all jobs, most effort goes to the cost."""
    return below(rng, 2) if chance(rng, 1 - progress) else SETTLING


@inlined
def choose_seed(model: Model, search: SearchState) -> int:
    """The stop around which a move removes strings."""
    control, totals, rng = search.control[0], search.totals[0], search.rng
    seed = search.region[at(below(rng, control.region))]
    if (
        control.unassigned
        and totals.unserved > control.max_unserved
        and chance(rng, _NEAR_UNASSIGNED)
    ):
        seed = search.unassigned[below(rng, control.unassigned)]
        return int(model.stops[seed].partner if chance(rng, 0.5) else seed)
    if totals.infeasible_routes + totals.overloaded_depots and chance(rng, _NEAR_VIOLATION):
        return int(control.violating_stop)
    for _ in range(2 if has(model, PRIZES) else 0):  # Most of the map may have no route.
        if search.nodes[at(seed)].slot == NONE:
            seed = search.region[at(below(rng, control.region))]
    return int(seed)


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
    counts = model.scalars.primary != UNSERVED and search.control[0].stage != SETTLING
    for job in search.unassigned[: search.control[0].unassigned]:
        search.absences[at(job)] += counts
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
            if search.nodes[stop].slot == NONE and _is_listed(model, stop):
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
def _is_listed(model: Model, stop: int) -> bool:
    """A job with a prize is not: there may be very many."""
    return bool(
        model.stops[at(stop)].weight if has(model, PRIZES) else model.stops[at(stop)].is_job
    )


@inlined
def list_unassigned(model: Model, search: SearchState) -> None:
    control = search.control[0]
    control.unassigned = 0
    if (
        search.totals[0].unserved
        if has(model, PRIZES)
        else search.totals[0].served < len(model.stops)
    ):
        for stop in range(len(model.stops)):
            if search.nodes[at(stop)].slot == NONE and _is_listed(model, stop):
                search.unassigned[at(control.unassigned)] = stop
                control.unassigned += 1
        control.effort += len(model.stops)
