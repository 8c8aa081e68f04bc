"""What a route with VEHICLE_TYPES keeps up as its nodes come and go, to save a walk along it."""

from problems.jit.decorators import inlined, only_for
from problems.routing.memetic import rules
from problems.routing.memetic.model import GeneralModel, Model, has
from problems.routing.memetic.search_state import SearchState, at
from problems.routing.memetic.tables import DELIVERY, PICKUP


@only_for(GeneralModel, inline=True)
def count_node(model: Model, search: SearchState, node: int, slot: int, sign: int) -> None:
    """Call it with 1 after the node is linked, and with -1 before it is unlinked."""
    route, nodes, stops = search.routes[at(slot)], search.nodes, len(model.stops)
    if has(model, rules.BACKHAULS):
        previous, following = nodes[at(node)].previous, nodes[at(node)].next
        change = _is_misordered(model, previous, node) + _is_misordered(model, node, following)
        route.misordered += sign * (change - _is_misordered(model, previous, following))
        route.linehauls += sign * (node < stops and not model.visits[at(node)].is_backhaul)
    if node == stops + slot:  # The route has got another depot.
        route.forbidden, node = 0, nodes[at(node)].next
        while has(model, rules.SKILLS | rules.RELOADS) and node != stops + slot:
            route.forbidden += _is_forbidden(model, search, node, route.depot)
            node = nodes[at(node)].next
        return
    if has(model, rules.SKILLS | rules.RELOADS):
        route.forbidden += sign * _is_forbidden(model, search, node, route.depot)
        route.reloads += sign * (node >= stops)
    if has(model, rules.PRIZES) and node < stops:
        search.totals[0].forgone -= sign * model.visits[at(node)].prize
    count_amounts(model, search, node, slot, sign)


@only_for(GeneralModel, inline=True)
def count_amounts(model: Model, search: SearchState, node: int, slot: int, sign: int) -> None:
    """Without MIXED_LOADS, the head's peak `before` is all deliveries, and `after` all pickups."""
    if (
        node < len(model.stops)
        and has(model, rules.SEVERAL_LOADS)
        and not has(model, rules.MIXED_LOADS)
    ):
        for dimension in range(len(model.tables.dimensions)):
            amount = model.tables.amounts[at(model.visits[at(node)].row), at(dimension)]
            load = search.loads[at(len(model.stops) + slot), at(dimension)]
            load.before += sign * amount[DELIVERY]
            load.after += sign * amount[PICKUP]


@inlined
def _is_misordered(model: Model, one: int, other: int) -> int:
    are_stops = one < len(model.stops) and other < len(model.stops)
    return int(
        are_stops and model.visits[at(one)].is_backhaul > model.visits[at(other)].is_backhaul
    )


@inlined
def _is_forbidden(model: Model, search: SearchState, node: int, depot: int) -> int:
    row, stops = at(model.depots[at(depot)].row), len(model.stops)
    if node < stops:
        return int(not model.tables.serves[at(model.visits[at(node)].group), row])
    return int(not model.tables.reloads[row, at(search.nodes[at(node)].place - stops)])
