"""Who lives on, what is kept for the result, and when the search has stalled."""

import math
from typing import Any

from problems.jit.decorators import inner
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Plan, write_row
from problems.lrp.paper.search_state import Aim, Pool, Rules
from problems.lrp.paper.sorting import set_keys, sort
from problems.pareto import covers, remember
from problems.population import Rows

# The order of a plan's routes moves its cost by a rounding error, which is no progress.
_PROGRESS = 1e-12


@inner
def standing(rules: Rules, progress: Any, tally: Any) -> tuple[float, float]:
    """The violation and the cost by which a plan competes. Binary turns one into the other."""
    if rules.binary:
        return 0.0, tally.cost + progress.penalty * tally.violation
    return tally.violation, tally.cost


@inner
def _score(tables: Tables, aim: Aim, cost: float, unserved: float) -> float:
    if aim != Aim.RATIO:
        return cost
    served = tables.total_weight - unserved
    return cost / served if served > tables.least_weight / 2 else math.inf


@inner
def rank(tables: Tables, rules: Rules, progress: Any, pool: Pool, count: int) -> None:
    """Put the first `count` slots in order of fitness, or for a front of service and then cost."""
    for slot in pool.slots[:count]:
        tally = pool.plans.tallies[slot]
        violation, cost = standing(rules, progress, tally)
        if rules.fitness == Aim.FRONT:
            set_keys(pool.sorter, slot, violation, tally.unserved, cost)
        else:
            score = _score(tables, rules.fitness, cost, tally.unserved)
            set_keys(pool.sorter, slot, violation, score, tally.unserved)
    sort(pool.sorter, pool.slots[:count])


@inner
def select(tables: Tables, rules: Rules, progress: Any, pool: Pool, count: int) -> int:
    """Step 4(d), or section 4.3. Move the survivors to the first slots, and return their number."""
    rank(tables, rules, progress, pool, count)
    if rules.fitness != Aim.FRONT:
        return min(count, rules.population)
    slots, keys, kept = pool.slots, pool.sorter.keys, 1
    for place in range(1, count):
        own, last = keys[slots[place]], keys[slots[kept - 1]]
        if own[0] == last[0] and own[2] < last[2]:
            slots[kept], slots[place] = slots[place], slots[kept]
            kept += 1
    if kept <= rules.population:
        return kept
    for place in range(rules.population):  # Thin the front evenly, and keep its ends.
        chosen = place * (kept - 1) // (rules.population - 1)
        slots[place], slots[chosen] = slots[chosen], slots[place]
    return rules.population


@inner
def note_progress(tables: Tables, rules: Rules, progress: Any, pool: Pool, living: int) -> None:
    """Follow the best fitness, or a front's hypervolume, of the slots that were just selected."""
    keys = pool.sorter.keys
    violation, score = keys[pool.slots[0], 0], keys[pool.slots[0], 1]
    if rules.fitness == Aim.FRONT:
        score, ceiling = 0.0, tables.cost_ceiling
        for slot in pool.slots[:living]:
            served = tables.total_weight + tables.least_weight - keys[slot, 1]
            score -= served * (ceiling - keys[slot, 2])
            ceiling = keys[slot, 2]
    progress.stalled += 1
    if violation < progress.least_violation * (1 - _PROGRESS) or (
        violation <= progress.least_violation
        and score + abs(score) * _PROGRESS < progress.best_score
    ):
        progress.least_violation, progress.best_score, progress.stalled = violation, score, 0


@inner
def write_figures(plan: Plan, rows: Rows, row: int) -> None:
    rows.violation[row], rows.objectives[row, 0] = plan.tally.violation, plan.tally.cost
    if rows.objectives.shape[1] > 1:
        rows.objectives[row, 1] = plan.tally.unserved


@inner
def record(tables: Tables, goal: Aim, plan: Plan, archive: Rows, draft: Rows) -> None:
    """Offer a plan to the archive, since a mutation may spoil even the best solution."""
    tally = plan.tally
    if goal == Aim.FRONT:
        write_figures(plan, draft, 0)
        offered = draft.objectives[0]
        for kept in range(len(archive.violation)):  # Few plans are worth writing out.
            if covers(archive.objectives[kept], archive.violation[kept], offered, tally.violation):
                return
        write_row(plan, draft.genes[0])
        remember(archive, draft, 0)
        return
    cost = archive.objectives[0, 0]
    unserved = archive.objectives[0, 1] if tables.optional else 0.0
    best = (archive.violation[0], _score(tables, goal, cost, unserved), unserved, cost)
    score = _score(tables, goal, tally.cost, tally.unserved)
    if (tally.violation, score, tally.unserved, tally.cost) < best:
        write_figures(plan, archive, 0)
        write_row(plan, archive.genes[0])
