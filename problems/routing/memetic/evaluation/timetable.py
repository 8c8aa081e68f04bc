"""The exact timetable of a route with breaks or with several windows, by dynamic programming.

A label is the earliest way to a node with a given number of breaks done. A break may be anywhere on
a leg: the driver goes on while its window has not opened. `evaluate_times` must have run.
"""

import math
from typing import Any

from problems.jit.decorators import inlined, inner
from problems.population import Array
from problems.routing.memetic.evaluation.loads import NOTHING, has_room
from problems.routing.memetic.evaluation.windows import latest_start, window_at
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import NONE, SearchState, at

_MOST_DEPARTURES = 1000
_MOMENT = 1e-11
"""A relative delay that is larger than the slack in a window."""


@inner
def place_breaks(model: Model, search: SearchState, route: Any, depot: Any, path: Array) -> None:
    """Test if the breaks fit, and tighten the nodes' departures and deadlines by them."""
    nodes, labels, count = search.nodes, search.labels, depot.breaks
    done = _follow(model, search, depot, path, search.spans[path[0]].ready, True)
    if done == NONE:
        route.is_invalid = True
        return
    route.rest = labels[len(path), done].rest
    deadlines = labels[len(labels) - 1]
    for done in range(count + 1):
        deadlines[done].clock = _closing(model, depot, done)
    for position in range(len(path) - 1, 0, -1):
        node, service = nodes[at(path[at(position)])], search.spans[at(path[at(position)])].service
        visit, node.departure, node.deadline = model.visits[at(node.place)], math.inf, -math.inf
        for done in range(count + 1):  # Each reads only the deadlines from its own number on.
            leaving = _latest_leaving(model, search, depot, path[at(position)], deadlines, done)
            deadline = deadlines[done].clock = latest_start(model, visit, leaving - service)
            clock = labels[at(position), at(done)].clock
            if clock <= leaving + abs(leaving) * _MOMENT and clock < math.inf:
                node.departure = min(node.departure, clock)
                node.deadline = max(node.deadline, deadline)


@inlined
def _latest_leaving(
    model: Model, search: SearchState, depot: Any, node: int, deadlines: Array, done: int
) -> float:
    travel_time = search.nodes[at(node)].travel_time
    leaving = deadlines[at(done)].clock - travel_time
    for last in range(done, depot.breaks):
        if not _may_rest(model, search, depot.first_break + last, node):
            break
        start = deadlines[at(last + 1)].clock
        unbroken = start - travel_time
        for number in range(last, done - 1, -1):
            rest = model.tables.breaks[at(depot.first_break + number)]
            start, unbroken = (
                latest_start(model, rest, start - rest.service),
                unbroken - rest.service,
            )
        leaving = max(leaving, min(start, unbroken))
    return float(leaving)


@inner
def least_duration(model: Model, search: SearchState, depot: Any, path: Array) -> float:
    """Put off the departure until a window would be missed, and try again just after that."""
    departure, least = search.spans[path[0]].ready, math.inf
    for _ in range(_MOST_DEPARTURES):
        following, done = math.inf, _follow(model, search, depot, path, departure, False)
        if done != NONE:
            label = search.labels[len(path), done]
            least = min(least, label.clock - departure - min(label.waited, label.slack))
            if label.slack < label.waited:
                following = departure + label.slack + _MOMENT * max(label.clock, 1.0)
        for done in range(depot.breaks):
            opening = _opening(model, depot, done + 1)
            if opening > departure:
                following = min(following, opening)
        if following == math.inf:
            break
        departure = following
    return least


@inner
def _follow(
    model: Model, search: SearchState, depot: Any, path: Array, departure: float, may_wait: bool
) -> int:
    """Fill the labels of each position and the end. Return the breaks done in the best, or NONE.

    With `may_wait`, the vehicle may also leave so much later that it needs fewer breaks.
    """
    labels, count = search.labels, depot.breaks
    search.control[0].effort += 10 * len(path) * (count + 1) ** 2
    for done in range(count + 1):
        label, opening = labels[0, done], _opening(model, depot, done)
        label.clock = max(departure, opening) if may_wait or opening <= departure else math.inf
        label.waited, label.slack, label.rest = 0.0, math.inf, 0.0
    for position in range(len(path)):
        reached = labels[at(position + 1)]
        for done in range(count + 1):
            reached[at(done)].clock = math.inf
        for done in range(count + 1):
            label = labels[at(position), at(done)]
            if label.clock < math.inf:
                _drive(model, search, depot, path[at(position)], label, done, reached)
        for done in range(count + 1):
            label = reached[at(done)]
            if position + 1 == len(path):
                _serve(label, 0.0, _closing(model, depot, done), 0.0)
            elif label.clock < math.inf:
                node = path[at(position + 1)]
                visit, span = model.visits[at(search.nodes[at(node)].place)], search.spans[at(node)]
                earliest, latest = window_at(model, visit, label.clock)
                _serve(label, max(earliest, span.ready), latest, span.service)
    found, end = NONE, math.inf
    for done in range(count + 1):
        if labels[len(path), done].clock < end:
            found, end = done, labels[len(path), done].clock
    return found


@inlined
def _drive(
    model: Model, search: SearchState, depot: Any, node: int, label: Any, done: int, reached: Array
) -> None:
    """Extend a label along the leg from `node`, with each number of further breaks."""
    rested, resting, slack = label.clock, 0.0, label.slack
    for taken in range(done, depot.breaks + 1):
        unbroken = label.clock + search.nodes[at(node)].travel_time + resting
        arrival, found = max(unbroken, rested), reached[at(taken)]
        if arrival < found.clock:
            found.clock, found.slack, found.rest = arrival, slack, label.rest + resting
            found.waited = label.waited + (arrival - unbroken)
        if taken == depot.breaks or not _may_rest(model, search, depot.first_break + taken, node):
            return
        rest = model.tables.breaks[at(depot.first_break + taken)]
        earliest, latest = window_at(model, rest, rested)
        if rested > latest:
            return
        slack = min(slack, label.waited + latest - label.clock - resting)
        rested, resting = max(rested, earliest) + rest.service, resting + rest.service


@inlined
def _serve(label: Any, earliest: float, latest: float, service: float) -> None:
    start = max(label.clock, earliest)
    label.slack = min(label.slack, label.waited + latest - label.clock)
    label.waited += start - label.clock
    label.clock = start + service if start <= latest else math.inf


@inlined
def _may_rest(model: Model, search: SearchState, rest: int, node: int) -> bool:
    tables = model.tables
    return not len(tables.break_loads) or has_room(
        model, search, tables.break_loads[at(rest)], node, len(tables.amounts) + NOTHING
    )


@inlined
def _opening(model: Model, depot: Any, skipped: int) -> float:
    """The earliest departure that needs none of the first breaks."""
    opening = 0.0
    for rest in model.tables.breaks[depot.first_break : depot.first_break + skipped]:
        opening = max(opening, rest.earliest + rest.service if rest.is_optional else math.inf)
    return opening


@inlined
def _closing(model: Model, depot: Any, done: int) -> float:
    """The latest end that needs no more breaks."""
    closing = depot.closing
    for rest in model.tables.breaks[depot.first_break + done : depot.first_break + depot.breaks]:
        closing = min(closing, rest.latest if rest.is_optional else -math.inf)
    return float(closing)
