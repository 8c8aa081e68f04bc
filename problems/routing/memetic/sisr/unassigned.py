"""Jobs that are on no route: what they cost, and which of them a move tries to place.

A job that must be served weighs more with each move that it stays out, until the search would
rather leave out others that are easier to place (Christiaens & Vanden Berghe 2020).
"""

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance
from problems.routing.memetic.model import UNSERVED, Model
from problems.routing.memetic.route_edits import depot_place
from problems.routing.memetic.search_state import NONE, Work, at

_MOST_RECALLED = 12


@inlined
def burden(model: Model, work: Work, job: int) -> float:
    return float(model.stops[at(job)].weight + work.misses[at(job)])


@inlined
def absence_cost(model: Model, work: Work, left_out: float) -> float:
    terms, short = model.terms, left_out - work.state[0].quota
    return (
        float(terms.ceiling * (1 + short * terms.jobs / terms.total_weight)) if short > 0 else 0.0
    )


@inlined
def count_misses(model: Model, work: Work) -> float:
    """Return the burden of all that are absent."""
    total = 0.0
    for job in work.absent[: work.state[0].absent]:
        work.misses[at(job)] += model.terms.lead != UNSERVED
        total += burden(model, work, job)
    work.state[0].effort += work.state[0].absent
    return total


@inlined
def recall(model: Model, work: Work, seed: int, everyone: bool) -> float:
    """Before the ruin: make some absent jobs pending, and return their burden."""
    state, rng = work.state[0], work.rng
    if everyone or state.absent <= _MOST_RECALLED:
        for job in work.absent[: state.absent]:
            work.pending[state.pending] = job
            state.pending += 1
    else:
        centre = seed if chance(rng, 0.5) else work.absent[below(rng, state.absent)]
        wanted = 1 + below(rng, _MOST_RECALLED)
        for stop in model.near[model.stops[centre].place]:
            if work.nodes[stop].slot == NONE and model.stops[stop].is_job:
                work.pending[state.pending] = stop
                state.pending += 1
                if state.pending == wanted:
                    break
    total = 0.0
    for job in work.pending[: state.pending]:
        work.keys[job] = depot_place(model, work.bases[0])
        total += burden(model, work, job)
    return total


@inlined
def list_absent(model: Model, work: Work) -> None:
    state = work.state[0]
    state.absent = 0
    if work.totals[0].served < len(model.stops):
        for stop in range(len(model.stops)):
            if work.nodes[at(stop)].slot == NONE and model.stops[at(stop)].is_job:
                work.absent[at(state.absent)] = stop
                state.absent += 1
        state.effort += len(model.stops)
