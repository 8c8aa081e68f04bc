"""Steps 4(b) and 4(c): drawing operators and their choices, and judging what they make."""

from typing import Any

import numpy as np

from problems.jit.decorators import inner, view
from problems.jit.rng import below, chance, two_below, two_distinct
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper import binary, operators
from problems.lrp.paper.construction import draw_order
from problems.lrp.paper.operators import Mutant
from problems.lrp.paper.representation import Plan, plan_at
from problems.lrp.paper.search_state import Pool, Rules
from problems.lrp.paper.survival import standing
from problems.population import Array

ATTEMPTS = 20
"""For each new solution or feasible move that is wanted, since there may be none to find."""

FACILITY_CROSSOVER, ROUTE_CROSSOVER, FACILITY_REPRODUCTION, ROUTE_REPRODUCTION, BINARY = range(5)
DISPLACEMENT, CUSTOMER_SWAP, BIT_FLIP = range(3)


@inner
def is_new(known: Array, fingerprint: np.uint64) -> bool:
    """Enter a fingerprint in a hash table, and say whether it was missing."""
    entry = fingerprint | np.uint64(1)  # 0 marks a free place.
    place = int(np.int64(entry >> np.uint64(32))) & (len(known) - 1)
    while known[place] != 0 and known[place] != entry:
        place = (place + 1) & (len(known) - 1)
    missing = bool(known[place] == 0)
    known[place] = entry
    return missing


@view
def breed(tables: Tables, rules: Rules, pool: Pool, living: int, t: int, rng: Array) -> int:
    """Step 4(b). Put new solutions in the slots after the living, and return the total."""
    pool.known[:] = 0
    for slot in pool.slots[:living]:
        is_new(pool.known, pool.plans.tallies[slot].fingerprint)
    facility_chance = rules.facility_reproduction / t**rules.reproduction_decay
    count, wanted = living, living + rules.brood
    for _ in range(ATTEMPTS * rules.brood):
        first, ahead = two_below(rng, living, living - 1)
        second = (first + 1 + ahead) % living
        operator = _draw_operator(rules, facility_chance, rng)
        choice = 0
        for twin in range(1 if operator in (FACILITY_REPRODUCTION, ROUTE_REPRODUCTION) else 2):
            donor = plan_at(pool.plans, pool.slots[second if twin else first])
            receiver = plan_at(pool.plans, pool.slots[first if twin else second])
            child = plan_at(pool.plans, pool.slots[count])
            if twin == 0:
                choice = _choose(rules, pool, operator, donor, receiver, rng)
            if (
                choice > 0
                and _apply(tables, pool, operator, choice, twin, donor, receiver, child)
                and _is_admissible(rules, donor, receiver, child)
                and is_new(pool.known, child.tally.fingerprint)
            ):
                count += 1
                if count == wanted:
                    return count
    return count


@inner
def _draw_operator(rules: Rules, facility_chance: float, rng: Array) -> int:
    if rules.binary:
        return BINARY
    if chance(rng, rules.facility_crossover):
        return FACILITY_CROSSOVER
    if chance(rng, rules.route_crossover):
        return ROUTE_CROSSOVER
    return FACILITY_REPRODUCTION if chance(rng, facility_chance) else ROUTE_REPRODUCTION


@view
def _choose(
    rules: Rules, pool: Pool, operator: int, donor: Plan, receiver: Plan, rng: Array
) -> int:
    """Make an operator's random choices, which both children of a crossover share.

    Return the cut, or how many things were put in the pool's lists; 0 if there is no choice.
    """
    if operator == FACILITY_CROSSOVER:
        return 1 + below(rng, len(pool.depots) - 1) if len(pool.depots) > 1 else 0
    if operator == FACILITY_REPRODUCTION:
        return _draw_fragment(donor, receiver, pool.depots, rng)
    if operator == BINARY:
        _cross_strings(rules, pool, donor, receiver, rng)
        return 2
    most = min(rules.routes_given, donor.tally.routes)
    if operator == ROUTE_CROSSOVER:
        most = min(most, receiver.tally.routes)
        draw_order(pool.lists[1, : receiver.tally.routes], rng)
    draw_order(pool.lists[0, : donor.tally.routes], rng)
    return 1 + below(rng, most) if most else 0


@inner
def _draw_fragment(donor: Plan, receiver: Plan, facilities: Array, rng: Array) -> int:
    """List some of the facilities that only the donor has open, and return how many."""
    count = 0
    for depot in range(len(facilities)):
        if donor.depots[depot].routes and not receiver.depots[depot].routes:
            place = below(rng, count + 1)
            facilities[count] = facilities[place]
            facilities[place] = depot
            count += 1
    return 1 + below(rng, count) if count else 0


@inner
def _cross_strings(rules: Rules, pool: Pool, one: Plan, other: Plan, rng: Array) -> None:
    widths = binary.widths_for(one, other)
    binary.encode(one, widths, pool.lists[0], pool.depots)
    binary.encode(other, widths, pool.lists[1], pool.depots)
    width = binary.code_width(widths)
    bits = width * len(one.taken)
    if chance(rng, rules.two_point_crossover):
        start, end = two_distinct(rng, bits - 1)
    else:
        start, end = below(rng, bits - 1), bits - 1
    binary.swap_bits(pool.lists[0], pool.lists[1], width, start + 1, end + 1)


@view
def _apply(
    tables: Tables,
    pool: Pool,
    operator: int,
    choice: int,
    twin: int,
    donor: Plan,
    receiver: Plan,
    child: Plan,
) -> bool:
    own, others = pool.lists[twin], pool.lists[1 - twin]
    if operator == ROUTE_REPRODUCTION:
        return operators.route_reproduction(tables, donor, receiver, child, own[:choice])
    if operator == FACILITY_REPRODUCTION:
        operators.facility_reproduction(tables, donor, receiver, child, pool.depots[:choice])
    elif operator == FACILITY_CROSSOVER:
        operators.facility_crossover(tables, donor, receiver, child, choice)
    elif operator == ROUTE_CROSSOVER:
        operators.route_crossover(tables, donor, receiver, child, own[:choice], others[:choice])
    else:
        widths = binary.widths_for(donor, receiver)
        binary.decode(tables, own, widths, child, pool.sorter, pool.lists[2])
    return True


@inner
def _is_admissible(rules: Rules, donor: Plan, receiver: Plan, child: Plan) -> bool:
    """A facility must be open (section 3.3), and only binary may turn infeasible."""
    inherited = max(donor.tally.violation, receiver.tally.violation)
    return bool(child.tally.routes > 0 and (rules.binary or child.tally.violation <= inherited))


@view
def mutate(
    tables: Tables,
    rules: Rules,
    progress: Any,
    pool: Pool,
    slot: int,
    mutation: int,
    tolerance: float,
    rng: Array,
) -> bool:
    """Step 4(c). Write a mutant to the last slot, and say whether it is accepted."""
    plan, mutant = plan_at(pool.plans, slot), plan_at(pool.plans, pool.slots[-1])
    if mutation == BIT_FLIP:
        widths, string = binary.widths_for(plan, plan), pool.lists[0]
        width = binary.code_width(widths)
        binary.encode(plan, widths, string, pool.depots)
        binary.flip_bit(string, width, below(rng, width * len(string)))
        binary.decode(tables, string, widths, mutant, pool.sorter, pool.lists[2])
    elif plan.tally.stops < 2 or not _mutate_routes(tables, plan, mutant, mutation, tolerance, rng):
        return False
    violation, cost = standing(rules, progress, plan.tally)
    new_violation, new_cost = standing(rules, progress, mutant.tally)
    serves_as_many = mutant.tally.stops >= plan.tally.stops
    return bool(serves_as_many and new_violation <= violation and new_cost - cost <= tolerance)


@view
def _mutate_routes(
    tables: Tables, plan: Plan, mutant: Plan, mutation: int, tolerance: float, rng: Array
) -> bool:
    """Draw until a move is feasible: step 4(c) judges a mutant by its cost alone."""
    result = Mutant.INFEASIBLE
    for _ in range(ATTEMPTS):
        if mutation == CUSTOMER_SWAP:
            one, other = two_distinct(rng, plan.tally.stops)
            result = operators.customer_swap(tables, plan, mutant, one, other, tolerance)
        else:
            start, target = two_below(rng, plan.tally.stops, plan.tally.routes)
            end = start + 1 + below(rng, plan.routes[operators.route_at(plan, start)].end - start)
            gap = below(rng, plan.routes[target].end - plan.routes[target].start + 1)
            result = operators.displacement(
                tables, plan, mutant, start, end, target, gap, tolerance
            )
        if result != Mutant.INFEASIBLE:
            break
    return result == Mutant.MADE
