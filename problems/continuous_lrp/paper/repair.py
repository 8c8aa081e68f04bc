"""The pass that follows the operators: it makes a child valid, looking only at what has changed."""

import math

from problems.continuous_lrp.paper.depot_legs import leg_ticks
from problems.continuous_lrp.paper.kernel_tables import Tables
from problems.continuous_lrp.paper.representation import Plan, head_of, join, move_run, open_route
from problems.jit.decorators import step


@step
def make_valid(tables: Tables, plan: Plan, depots_changed: bool) -> float:
    """Split overloaded routes, drop empty ones and unused depots; return the cost."""
    tally = plan.tally
    reassigned, emptied = depots_changed, False
    done = 0
    while done < tally.changes:  # A split adds to the list.
        route = plan.changes[done]
        record = plan.routes[route]
        if record.load > tables.capacity:
            _split(tables, plan, route)
        if record.stops == 0:
            emptied = True
        elif not depots_changed:
            former = record.depot
            _assign_depot(tables, plan, route)
            reassigned |= record.depot != former
        record.changed = False
        done += 1
    tally.changes = 0
    if emptied:
        _drop_empty_routes(plan)
    if depots_changed:
        for each in range(tally.routes):
            _assign_depot(tables, plan, each)
    if reassigned or emptied:
        _drop_unused_depots(plan)
    fixed: float = tally.depots * tables.depot_cost + tally.routes * tables.route_cost
    return fixed + float(tally.ticks) * tables.cost_per_tick


@step
def _split(tables: Tables, plan: Plan, route: int) -> None:
    """From the first stop that does not fit, the rest becomes a new route."""
    first = last = plan.nodes[head_of(plan, route)].before
    load = plan.routes[route].load - tables.demands[last]
    while load > tables.capacity:
        first = plan.nodes[first].before
        load -= tables.demands[first]
    move_run(tables, plan, first, last, open_route(plan))


@step
def _drop_empty_routes(plan: Plan) -> None:
    """Give each empty route's place to the last route."""
    for route in range(plan.tally.routes - 1, -1, -1):
        if plan.routes[route].stops:
            continue
        plan.tally.ticks -= plan.routes[route].legs
        plan.tally.routes -= 1
        if route < plan.tally.routes:
            plan.routes[route] = plan.routes[plan.tally.routes]
            head, former = head_of(plan, route), plan.nodes[head_of(plan, plan.tally.routes)]
            join(plan, head, former.after)
            join(plan, former.before, head)
            customer = former.after
            while customer != head:
                plan.nodes[customer].route = route
                customer = plan.nodes[customer].after


@step
def _assign_depot(tables: Tables, plan: Plan, route: int) -> None:
    """Give a route to the depot with the least distance to its two ends."""
    head = plan.nodes[head_of(plan, route)]
    nearest, shortest = 0, math.inf
    for depot in range(plan.tally.depots):
        x, y = plan.depots[depot].x, plan.depots[depot].y
        legs = leg_ticks(tables, x, y, head.after, head.before)
        nearest = depot if legs < shortest else nearest
        shortest = min(shortest, legs)
    plan.tally.ticks += int(shortest) - plan.routes[route].legs
    plan.routes[route].depot = nearest
    plan.routes[route].legs = int(shortest)


@step
def _drop_unused_depots(plan: Plan) -> None:
    for route in range(plan.tally.routes):
        plan.marks[plan.routes[route].depot] = 1
    kept = 0
    for depot in range(plan.tally.depots):
        if plan.marks[depot]:
            plan.marks[depot] = 0
            if kept < depot:
                _renumber_depot(plan, depot, kept)
            kept += 1
    plan.tally.depots = kept


@step
def _renumber_depot(plan: Plan, old: int, new: int) -> None:
    plan.depots[new] = plan.depots[old]
    for route in range(plan.tally.routes):
        record = plan.routes[route]
        record.depot = new if record.depot == old else record.depot
