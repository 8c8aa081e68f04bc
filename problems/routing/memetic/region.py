"""The region of a child that is annealed: the stops where it differs from its first parent."""

from problems.jit.decorators import inner
from problems.population import Array
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import SearchState

_NEIGHBOURS = 5


@inner
def mark_route(search: SearchState, slot: int, marks: Array) -> None:
    head = len(marks) + slot
    node = search.nodes[head].next
    while node != head:
        if node < len(marks):
            marks[node] = True
        node = search.nodes[node].next


@inner
def set_region(model: Model, search: SearchState, marks: Array) -> None:
    """Set the region to the marked stops and their nearest neighbours."""
    control = search.control[0]
    for stop in range(len(marks)):
        if marks[stop] == 1:
            for other in model.neighbours[model.stops[stop].place, :_NEIGHBOURS]:
                marks[other] = marks[other] or 2
    control.region = 0
    for stop in range(len(marks)):
        if marks[stop]:
            search.region[control.region] = stop
            control.region += 1
    control.effort += 3 * len(marks) + _NEIGHBOURS * control.region


@inner
def count_marked(marks: Array) -> int:
    count = 0
    for mark in marks:
        count += mark > 0
    return count
