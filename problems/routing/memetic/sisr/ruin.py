"""Removing strings of stops from neighbouring routes (Christiaens & Vanden Berghe 2020)."""

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.route_edits import next_stop, previous_stop
from problems.routing.memetic.rules import SPLIT_SUPPLIES, VEHICLE_TYPES
from problems.routing.memetic.search_state import NONE, SearchState, at
from problems.routing.memetic.sisr.own_ruin import own_ruin
from problems.routing.memetic.solution_edits import remove_listed

_SPLIT = 0.5
"""The chance of a split string, which preserves some stops in its middle."""
_PRESERVE_ANOTHER = 0.7
_WITH_ALTERNATIVES = 0.7
"""A move that has to fill vehicles of several sizes seldom succeeds unless it is smaller."""
_WHOLE_CUSTOMERS, _ONE_PRODUCT = 0.5, 0.4
"""Chances that a move removes whole customers and, if it does not, only one product."""


@inlined
def ruin(model: Model, search: SearchState, settings: Settings, seed: int) -> None:
    """Make jobs near `seed` pending."""
    totals, control, rng = search.totals[0], search.control[0], search.rng
    if settings.removal_rule.address:
        own_ruin(model, search, settings, seed)
        return
    if not totals.routes:
        return
    product = NONE
    if has(model, SPLIT_SUPPLIES):
        control.whole_customers = chance(rng, _WHOLE_CUSTOMERS)
        if not control.whole_customers and chance(rng, _ONE_PRODUCT):
            product = model.stops[at(seed)].product
    longest = min(settings.string_length, totals.served / totals.routes)
    removals = settings.removals
    if has(model, VEHICLE_TYPES) and model.scalars.has_alternatives:
        removals *= _WITH_ALTERNATIVES
    strings = 1 + int(uniform(rng) * max(4 * removals / (1 + longest) - 1, 0.0))
    twice = chance(rng, 1 / totals.routes)  # Few routes would otherwise give few strings.
    neighbours = model.neighbours[at(model.stops[at(seed)].place)]
    for rank in range(-1, len(neighbours)):
        stop = seed if rank < 0 else int(neighbours[at(rank)])
        slot = search.nodes[at(stop)].slot
        if slot != NONE and (twice or search.routes[at(slot)].listed != -control.move):
            search.routes[at(slot)].listed = -control.move
            length = 1 + int(uniform(rng) * min(search.routes[at(slot)].size, longest))
            _remove_string(model, search, stop, length, product)
            strings -= 1
            if not strings:
                break


@inlined
def _remove_string(model: Model, search: SearchState, stop: int, length: int, product: int) -> None:
    """A string may continue past the depot. Given a product, only its supplies are removed."""
    nodes, control, rng = search.nodes, search.control[0], search.rng
    slot = nodes[at(stop)].slot
    size = search.routes[at(slot)].size
    preserved = gap = 0
    if product != NONE:
        length = min(size, length * model.scalars.products)
    elif 1 < length < size and chance(rng, _SPLIT):
        preserved, gap = 1, 1 + below(rng, length - 1)
        while length + preserved < size and chance(rng, _PRESERVE_ANOTHER):
            preserved += 1
    for _ in range(below(rng, length + preserved)):
        stop = previous_stop(model, search, stop)

    first = control.pending
    for position in range(length + preserved):
        wanted = product == NONE or model.stops[at(stop)].product == product
        if wanted and not (gap <= position < gap + preserved or model.stops[at(stop)].pinned):
            search.pending[at(control.pending)] = stop
            control.pending += 1
        stop = next_stop(model, search, stop)
    remove_listed(model, search, slot, first)
