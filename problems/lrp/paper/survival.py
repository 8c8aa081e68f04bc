"""Survivor selection, the archive of the best solutions, and the test for a stalled search."""

import math
from typing import Any, NamedTuple

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Individual, write_row
from problems.lrp.paper.search_state import Criterion, KernelParameters, SearchState
from problems.lrp.paper.sorting import set_keys, sort
from problems.pareto import covers, remember
from problems.population import Rows

# The order of the routes changes a cost by a rounding error, which must not count as progress.
_MIN_GAIN = 1e-12


class Archive(NamedTuple):
    """The best solutions found so far."""

    goal: Criterion
    rows: Rows
    candidate: Rows
    """Scratch space for one row, to be compared with a front."""


@inner
def penalised(params: KernelParameters, progress: Any, totals: Any) -> tuple[float, float]:
    """The violation and cost that selection compares. Binary turns violation into a penalty."""
    if params.binary:
        return 0.0, totals.cost + progress.penalty * totals.violation
    return totals.violation, totals.cost


@inner
def _score(tables: Tables, criterion: Criterion, cost: float, unserved: float) -> float:
    if criterion != Criterion.RATIO:
        return cost
    served = tables.total_weight - unserved
    return cost / served if served > tables.least_weight / 2 else math.inf


@inner
def rank(
    tables: Tables, params: KernelParameters, progress: Any, state: SearchState, count: int
) -> None:
    """Sort the first `count` slots by fitness; for a front, by unserved and then by cost."""
    for slot in state.slots[:count]:
        totals = state.individuals.totals[slot]
        violation, cost = penalised(params, progress, totals)
        if params.fitness == Criterion.FRONT:
            set_keys(state.sorter, slot, violation, totals.unserved, cost)
        else:
            score = _score(tables, params.fitness, cost, totals.unserved)
            set_keys(state.sorter, slot, violation, score, totals.unserved)
    sort(state.sorter, state.slots[:count])


@inner
def select(
    tables: Tables, params: KernelParameters, progress: Any, state: SearchState, count: int
) -> int:
    """Step 4(d), or section 4.3. Move the survivors to the first slots, and return their number."""
    rank(tables, params, progress, state, count)
    if params.fitness != Criterion.FRONT:
        return min(count, params.population)
    slots, keys, kept = state.slots, state.sorter.keys, 1
    for position in range(1, count):
        own, last = keys[slots[position]], keys[slots[kept - 1]]
        if own[0] == last[0] and own[2] < last[2]:
            slots[kept], slots[position] = slots[position], slots[kept]
            kept += 1
    if kept <= params.population:
        return kept
    for position in range(params.population):  # Thin the front evenly, and keep its ends.
        chosen = position * (kept - 1) // (params.population - 1)
        slots[position], slots[chosen] = slots[chosen], slots[position]
    return params.population


@inner
def track_progress(
    tables: Tables, params: KernelParameters, progress: Any, state: SearchState, survivors: int
) -> None:
    """Track the survivors' best fitness or hypervolume, and count generations without gain."""
    keys = state.sorter.keys
    violation, score = keys[state.slots[0], 0], keys[state.slots[0], 1]
    if params.fitness == Criterion.FRONT:
        score, ceiling = 0.0, tables.cost_ceiling
        for slot in state.slots[:survivors]:
            served = tables.total_weight + tables.least_weight - keys[slot, 1]
            score -= served * (ceiling - keys[slot, 2])
            ceiling = keys[slot, 2]
    progress.stalled += 1
    if violation < progress.least_violation * (1 - _MIN_GAIN) or (
        violation <= progress.least_violation
        and score + abs(score) * _MIN_GAIN < progress.best_score
    ):
        progress.least_violation, progress.best_score, progress.stalled = violation, score, 0


@inner
def write_objectives(individual: Individual, rows: Rows, row: int) -> None:
    rows.violation[row] = individual.totals.violation
    rows.objectives[row, 0] = individual.totals.cost
    if rows.objectives.shape[1] > 1:
        rows.objectives[row, 1] = individual.totals.unserved


@inner
def update_archive(tables: Tables, individual: Individual, archive: Archive) -> None:
    """Archive an individual if it is good enough, since a mutation may worsen even the best."""
    totals = individual.totals
    goal, rows, candidate = archive
    if goal == Criterion.FRONT:
        write_objectives(individual, candidate, 0)
        objectives = candidate.objectives[0]
        for kept in range(len(rows.violation)):  # Most are dominated: skip writing them.
            if covers(rows.objectives[kept], rows.violation[kept], objectives, totals.violation):
                return
        write_row(individual, candidate.genes[0])
        remember(rows, candidate, 0)
        return
    cost = rows.objectives[0, 0]
    unserved = rows.objectives[0, 1] if tables.optional else 0.0
    best = (rows.violation[0], _score(tables, goal, cost, unserved), unserved, cost)
    score = _score(tables, goal, totals.cost, totals.unserved)
    if (totals.violation, score, totals.unserved, totals.cost) < best:
        write_objectives(individual, rows, 0)
        write_row(individual, rows.genes[0])
