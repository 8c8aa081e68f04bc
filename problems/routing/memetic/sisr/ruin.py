"""Cutting strings of stops out of neighbouring routes (Christiaens & Vanden Berghe 2020)."""

from problems.jit.decorators import inlined
from problems.jit.rng import below, chance, uniform
from problems.routing.memetic.model import COMPARTMENTS, Model
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.search_state import NONE, Work, at
from problems.routing.memetic.solution_edits import remove_listed

_SPLIT = 0.5
"""The chance that a string spares some stops in its middle."""
_SPARE_ANOTHER = 0.7
_WHOLE_CUSTOMERS, _ONE_PRODUCT = 0.5, 0.4
"""Chances of what a move takes of a customer's supplies. The second is among the other moves."""


@inlined
def ruin(model: Model, work: Work, settings: Settings, seed: int) -> None:
    """Make jobs near `seed` pending."""
    totals, state, rng = work.totals[0], work.state[0], work.rng
    if not totals.routes:
        return
    product = NONE
    if model.terms.rules == COMPARTMENTS:
        state.whole = chance(rng, _WHOLE_CUSTOMERS)
        if not state.whole and chance(rng, _ONE_PRODUCT):
            product = model.stops[at(seed)].product
    longest = min(settings.string_length, totals.served / totals.routes)
    strings = 1 + int(uniform(rng) * max(4 * settings.removals / (1 + longest) - 1, 0.0))
    twice = chance(rng, 1 / totals.routes)  # Few routes would otherwise give few strings.
    near = model.near[at(model.stops[at(seed)].place)]
    for rank in range(-1, len(near)):
        stop = seed if rank < 0 else int(near[at(rank)])
        slot = work.nodes[at(stop)].slot
        if slot != NONE and (twice or work.routes[at(slot)].listed != -state.move):
            work.routes[at(slot)].listed = -state.move
            length = 1 + int(uniform(rng) * min(work.routes[at(slot)].size, longest))
            _cut(model, work, stop, length, product)
            strings -= 1
            if not strings:
                break


@inlined
def _cut(model: Model, work: Work, stop: int, length: int, product: int) -> None:
    """A string may run on past the depot. With a product, it takes only supplies of that."""
    nodes, state, rng = work.nodes, work.state[0], work.rng
    slot = nodes[at(stop)].slot
    head, size = len(model.stops) + slot, work.routes[at(slot)].size
    spared = gap = 0
    if product != NONE:
        length = min(size, length * model.terms.products)
    elif 1 < length < size and chance(rng, _SPLIT):
        spared, gap = 1, 1 + below(rng, length - 1)
        while length + spared < size and chance(rng, _SPARE_ANOTHER):
            spared += 1
    for _ in range(below(rng, length + spared)):
        stop = nodes[at(stop)].previous
        stop = nodes[at(head)].previous if stop == head else stop

    first = state.pending
    for position in range(length + spared):
        wanted = product == NONE or model.stops[at(stop)].product == product
        if wanted and not gap <= position < gap + spared:
            work.pending[at(state.pending)] = stop
            state.pending += 1
        stop = nodes[at(stop)].next
        stop = nodes[at(head)].next if stop == head else stop
    remove_listed(model, work, slot, first)
