"""One move of ruin and recreate with VEHICLE_TYPES.

A route that breaks a hard rule is invalid. It has no price: no move may end with one more.
"""

import math

from problems.jit.decorators import inlined, inner
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic import rules
from problems.routing.memetic.model import Model, general_only, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import (
    PROHIBITIVE,
    begin_move,
    can_start,
    depot_place,
    full_cost,
    next_stop,
    penalised_cost,
    penalties,
    undo,
)
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.candidates import list_candidates, sort_pending
from problems.routing.memetic.sisr.exchanges import try_exchange
from problems.routing.memetic.sisr.general_insertion import insert_general
from problems.routing.memetic.sisr.prizes import BONUS, drop_unprofitable, prize_of, take_in
from problems.routing.memetic.sisr.ruin import ruin
from problems.routing.memetic.sisr.trips import join_trips
from problems.routing.memetic.sisr.unassigned import (
    ROTATING,
    choose_seed,
    count_absences,
    list_unassigned,
    retry_unassigned,
    unassigned_weight,
)
from problems.routing.memetic.sisr.vehicle_types import (
    change_depot,
    change_type,
    improve_types,
    possible_saving,
    split_route,
)
from problems.routing.memetic.solution_edits import remove_string

_CHANGE_TYPE, _CHANGE_DEPOT, _SPLIT, _WHOLE_ROUTE, _NEW_ROUTE = 0.1, 0.005, 0.05, 0.01, 0.04
"""The chances of what a move may do besides removing strings."""
_KEEP_EXCESS = 0.5
"""The chance that a route with a new vehicle keeps the stops by which it exceeds its limits."""
_DOWNGRADE = 0.6
"""The chance that ruined routes get their cheapest vehicles before they are filled again."""
_UPGRADE, _UPGRADE_AGAIN = 0.05, 0.4
"""The chances that insertions may give a full route a larger vehicle: as a rule, and after that."""
_GRANULAR = 0.85
_LATE = 0.2
"""With shortcuts, the chance that routes may be late until a move ends. Stops may then be on time
together that are late one by one. It is less on all but tiny instances."""
_NEIGHBOURS = 8
_ROUNDS, _BUILDING_ROUNDS = 3, 12


@general_only
def general_move(model: Model, search: SearchState, settings: Settings, temperature: float) -> None:
    """At an infinite temperature it only removes what breaks a rule, and inserts all it can."""
    control, totals, rng = search.control[0], search.totals[0], search.rng
    building = temperature == math.inf
    for _ in range(0 if building else settings.exchanges):
        try_exchange(model, search, temperature)
    begin_move(search)
    control.effort += 200
    weight = count_absences(model, search)
    _set_prices(model, search, temperature)
    limit, seed, alone, greed = math.inf, NONE, NONE, math.inf
    if not building:
        limit = _annealed_cost(model, search)
        limit -= temperature * math.log(1 - uniform(rng))
        seed = choose_seed(model, search)
    # What the move may lose: the weight that is pending now was missing before.
    limit += (
        model.scalars.max_job_cost * retry_unassigned(model, search, seed, building)
        if weight
        else 0.0
    )
    if has(model, rules.PRIZES):
        greed = take_in(model, search, seed)
    if building:
        for slot in range(totals.slots):
            _shed(model, search, slot, control.stage >= ROTATING)
    else:
        _ruin(model, search, settings, seed)
        if chance(rng, _NEW_ROUTE):
            alone = _free_depot(model, search, seed)
    if _recreate(model, search, settings, limit, alone, greed) or building:
        list_unassigned(model, search)
    else:
        undo(model, search)


@inlined
def _annealed_cost(model: Model, search: SearchState) -> float:
    bonus = search.control[0].bonus * search.totals[0].served
    return float(full_cost(model, search) + penalties(search) - bonus)


@inlined
def _set_prices(model: Model, search: SearchState, temperature: float) -> None:
    """Set how this move's insertions are judged."""
    control, totals, rng = search.control[0], search.totals[0], search.rng
    building, is_strict = temperature == math.inf, control.stage >= ROTATING
    control.load_price = PROHIBITIVE if is_strict else control.excess_penalty
    control.time_price = PROHIBITIVE if is_strict else control.time_penalty
    control.depot_price = PROHIBITIVE if is_strict else control.depot_penalty
    control.tolerance = 1e-9 * model.scalars.max_job_cost + 0.1 * (
        totals.length / max(totals.served, 1)
    )
    control.may_upgrade = model.scalars.has_alternatives and (building or chance(rng, _UPGRADE))
    control.is_granular = not building and chance(rng, _GRANULAR)
    control.may_be_late = (
        model.scalars.has_shortcuts
        and not building
        and chance(rng, _LATE * min(20 / len(model.stops), 1.0))
    )
    if control.may_be_late:
        control.time_price = 0.0
    control.bonus = BONUS * temperature if has(model, rules.PRIZES) and not building else 0.0
    control.target_duration = math.inf
    if has(model, rules.BALANCE) and totals.routes and not building and chance(rng, 0.7):
        for _ in range(2):
            route = search.routes[below(rng, totals.slots)]
            if route.size:
                control.target_duration = route.duration


@inlined
def _ruin(model: Model, search: SearchState, settings: Settings, seed: int) -> None:
    control, rng, slot = search.control[0], search.rng, search.nodes[at(seed)].slot
    if slot != NONE and len(model.depots) > 1:
        if model.scalars.has_depot_costs and chance(rng, _CHANGE_DEPOT):
            change_depot(model, search, seed)
        elif chance(rng, _CHANGE_TYPE):
            change_type(model, search, seed)
        elif model.scalars.has_alternatives and chance(rng, _SPLIT):
            split_route(model, search, seed)
    changed = control.touched
    sheds = control.stage >= ROTATING or not chance(rng, _KEEP_EXCESS)
    if slot != NONE and not changed and chance(rng, _WHOLE_ROUTE):
        size = search.routes[slot].size
        if size <= 4 * settings.removals or has(model, rules.PRIZES):
            remove_string(model, search, seed, size)
    ruin(model, search, settings, seed)
    for number in range(control.touched):
        slot = search.touched[at(number)]
        if search.routes[at(slot)].reloads:
            join_trips(model, search, slot)
        if number < changed or (search.routes[at(slot)].is_invalid and not control.may_be_late):
            _shed(model, search, slot, number < changed and sheds)
    if model.scalars.has_alternatives and not changed and chance(rng, _DOWNGRADE):
        improve_types(model, search)
        control.may_upgrade = chance(rng, _UPGRADE_AGAIN)


@inner
def _shed(model: Model, search: SearchState, slot: int, within_limits: bool) -> None:
    """Remove stops until the route is valid and, if that is wanted, keeps its limits too."""
    route, head, rng = search.routes[slot], len(model.stops) + slot, search.rng
    depot = model.depots[route.depot]
    while route.size:
        is_over = route.excess + route.time_excess > 0
        is_over |= search.sites[depot.facility].load > depot.capacity
        if not (route.is_invalid or (within_limits and is_over)):
            break
        stop, length = next_stop(model, search, head), 1 + below(rng, 1 + route.size // 4)
        for _ in range(below(rng, route.size)):
            stop = next_stop(model, search, stop)
        for _ in range(route.size if route.forbidden else 0):
            if not model.tables.serves[model.visits[stop].group, depot.row]:
                length = 1
                break
            stop = next_stop(model, search, stop)
        if has(model, rules.LINEHAUL_NEEDED) and not route.linehauls:
            length = route.size
        remove_string(model, search, stop, length)


@inlined
def _free_depot(model: Model, search: SearchState, seed: int) -> int:
    """The nearest of a few random depots that can start a route, or NONE."""
    found, least = NONE, math.inf
    for _ in range(1 + below(search.rng, min(len(model.depots), 8))):
        depot = below(search.rng, len(model.depots))
        way = model.costs_into[at(seed), at(depot_place(model, depot))]
        if way < least and can_start(model, search, depot):
            found, least = depot, way
    return found


@inlined
def _recreate(
    model: Model, search: SearchState, settings: Settings, limit: float, alone: int, greed: float
) -> bool:
    """Return whether the cost ends below `limit`. Stop early if it cannot.

    A job with a prize goes in if it costs less than `greed` times that. `alone` is NONE, or the
    depot at which the first job must start a route.
    """
    control, totals, building = search.control[0], search.totals[0], limit == math.inf
    jobs = search.pending[: control.pending]
    sort_pending(model, search)
    _put_first(model, search)
    list_candidates(model, search, _NEIGHBOURS)
    hope = 0.0  # What the rest of the move may still gain.
    if model.scalars.has_alternatives and not building:
        hope = possible_saving(model, search)
    for job in jobs[: len(jobs) if has(model, rules.PRIZES) else 0]:
        hope += prize_of(model, search, job)
    for job in jobs:
        allowance = limit + hope - penalised_cost(search) - totals.forgone
        allowance += control.bonus * totals.served
        allowance = math.inf if building or control.may_be_late else allowance
        prize = prize_of(model, search, job)
        loss = model.scalars.max_job_cost * unassigned_weight(model, search, job)
        bound = min(allowance, loss + (greed * prize if prize and alone == NONE else 0.0))
        bound = min(bound if alone == NONE else allowance, 1e-9 * PROHIBITIVE)
        # Blinks come in bursts, so that most jobs draw no numbers for them.
        blink = 0.5 if not building and chance(search.rng, 2 * settings.blink) else 0.0
        rounds = _BUILDING_ROUNDS if building else _ROUNDS
        if not insert_general(model, search, job, bound, blink, alone, rounds):
            if loss + prize >= allowance:
                return False
            limit -= loss
        hope, alone = hope - prize, NONE
    if greed > 1 and has(model, rules.PRIZES):
        drop_unprofitable(model, search)
    if model.scalars.has_alternatives:
        improve_types(model, search)
    if totals.invalid_routes > search.totals[1].invalid_routes:
        return False
    if control.stage >= ROTATING and totals.infeasible_routes + totals.overloaded_depots:
        return False
    return bool(_annealed_cost(model, search) < limit)


@inlined
def _put_first(model: Model, search: SearchState) -> None:
    """Often the weightier jobs go first, or the linehauls. Otherwise their order stays."""
    control = search.control[0]
    by_weight = model.scalars.has_weights and chance(search.rng, 0.7)
    by_order = has(model, rules.LINEHAUL_NEEDED) and (
        not control.touched or chance(search.rng, 0.5)
    )
    jobs = search.pending[: control.pending if by_weight or by_order else 0]
    for position in range(len(jobs)):
        job, place = jobs[position], position
        search.sort_keys[job] = -model.stops[job].weight if by_weight else 0.0
        search.sort_keys[job] += model.visits[job].is_backhaul * 1e15 if by_order else 0.0
        while place and search.sort_keys[jobs[place - 1]] > search.sort_keys[job]:
            jobs[place], place = jobs[place - 1], place - 1
        jobs[place] = job
