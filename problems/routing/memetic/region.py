"""The region of a child that is annealed: where it differs from its first parent."""

from problems.jit.decorators import inner
from problems.population import Array
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import Work

_REACH = 5


@inner
def mark_route(work: Work, slot: int, marks: Array) -> None:
    head = len(marks) + slot
    node = work.nodes[head].next
    while node != head:
        marks[node], node = True, work.nodes[node].next


@inner
def focus_on(model: Model, work: Work, marks: Array) -> None:
    """The marked stops, each with its nearest few."""
    state = work.state[0]
    for stop in range(len(marks)):
        if marks[stop] == 1:
            for other in model.near[model.stops[stop].place, :_REACH]:
                marks[other] = marks[other] or 2
    state.focus = 0
    for stop in range(len(marks)):
        if marks[stop]:
            work.focus[state.focus] = stop
            state.focus += 1
    state.effort += 3 * len(marks) + _REACH * state.focus


@inner
def count_marked(marks: Array) -> int:
    count = 0
    for mark in marks:
        count += mark > 0
    return count
