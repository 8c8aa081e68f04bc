"""Reloads are nodes of a route, at the places for them. Each must lie between two stops.

Call these between `begin_edit` and `end_edit`.
"""

from problems.jit.decorators import inner
from problems.routing.memetic.model import Model, general_only
from problems.routing.memetic.route_edits import link, unlink
from problems.routing.memetic.search_state import NONE, SearchState, at


@inner
def add_reload(model: Model, search: SearchState, place: int, previous: int, slot: int) -> int:
    """Return its node. One that this move has removed keeps its place, for the sake of `undo`."""
    control, first = search.control[0], len(model.stops) + len(search.routes)
    while True:
        control.last_reload = (control.last_reload + 1) % len(search.removed_in)
        node = search.nodes[at(first + control.last_reload)]
        is_reserved = search.removed_in[control.last_reload] == control.move
        if node.slot == NONE and (node.place == place or not is_reserved):
            node.place = place
            link(model, search, first + control.last_reload, previous, slot)
            return int(first + control.last_reload)


@inner
def remove_reload(model: Model, search: SearchState, node: int) -> None:
    search.removed_in[node - len(model.stops) - len(search.routes)] = search.control[0].move
    unlink(model, search, node)


@general_only
def remove_idle_reloads(model: Model, search: SearchState, slot: int) -> None:
    """Remove those that do not lie between two stops."""
    nodes, stops = search.nodes, len(model.stops)
    node = nodes[at(stops + slot)].next
    while node != stops + slot:
        previous, following = nodes[at(node)].previous, nodes[at(node)].next
        if node >= stops and (previous >= stops or following >= stops):
            remove_reload(model, search, node)
        node = following
    search.control[0].effort += 2 * search.routes[at(slot)].size
