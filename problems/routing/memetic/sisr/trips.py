"""Removing or moving the reloads of a route. Insertions add new ones."""

from problems.jit.decorators import inner
from problems.jit.rng import below, chance
from problems.routing.memetic.model import Model
from problems.routing.memetic.reloads import add_reload, remove_reload
from problems.routing.memetic.route_edits import begin_edit, end_edit, penalised_cost, take_back
from problems.routing.memetic.search_state import SearchState, at
from problems.routing.memetic.sisr.unassigned import ROTATING

_JOIN, _JOIN_UNLIKELY, _MOVE = 0.5, 0.02, 0.1
"""The chances of a try to join two trips, if their first loads fit together and if they do not,
and of a try to reload elsewhere."""


@inner
def join_trips(model: Model, search: SearchState, slot: int) -> None:
    """Each change is kept only if it saves something."""
    nodes, route, head, rng = search.nodes, search.routes[slot], len(model.stops) + slot, search.rng
    capacity = model.tables.capacities[model.depots[route.depot].row, 0]
    control, places, spare = (
        search.control[0],
        model.tables.reloads.shape[1],
        len(search.totals) - 1,
    )
    start, node = head, nodes[head].next
    while node != head:
        previous, following = nodes[at(node)].previous, nodes[at(node)].next
        if node >= len(model.stops):
            fits = search.loads[start, 0].after + search.loads[node, 0].after <= capacity
            joins = chance(rng, _JOIN if fits else _JOIN_UNLIKELY)
            start = node
            if joins or (places > 1 and chance(rng, _MOVE)):
                before, changes = penalised_cost(search), control.changes
                search.totals[spare] = search.totals[0]
                begin_edit(model, search, slot)
                remove_reload(model, search, node)
                if not joins:
                    add_reload(model, search, len(model.stops) + below(rng, places), previous, slot)
                end_edit(model, search, slot)
                is_over = route.excess > 0 and control.stage >= ROTATING
                if not (route.is_invalid or is_over) and penalised_cost(search) < before:
                    return
                take_back(model, search, slot, route.depot, changes)
                search.totals[0] = search.totals[spare]
        node = following
    control.effort += 2 * route.size
