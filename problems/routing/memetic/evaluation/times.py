"""The times along a route without its breaks. An insertion that these rule out is infeasible."""

import math
from typing import Any

from problems.jit.decorators import inner
from problems.population import Array
from problems.routing.memetic.evaluation.windows import earliest_start, latest_start, service_after
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import SearchState, at


@inner
def evaluate_single_windows(
    model: Model, search: SearchState, route: Any, depot: Any, head: int
) -> None:
    """The narrow case: one window for each stop, and no other rule that needs a walk."""
    nodes, stops, times = search.nodes, model.stops, model.layers[at(depot.time_layer)]
    visit, time, driving, service, is_late = nodes[at(head)], depot.opening, 0.0, 0.0, False
    visit.departure, visit.deadline = time, depot.closing
    is_cost, pace = depot.time_layer == 0, depot.pace
    while True:
        node = visit.next
        following = nodes[at(node)]
        travel_time = pace * (visit.leg if is_cost else times[at(visit.place), at(following.place)])
        visit.travel_time, driving, time = travel_time, driving + travel_time, time + travel_time
        if node == head:
            break
        stop = stops[at(node)]
        is_late |= time > stop.latest
        following.departure = time = max(time, stop.earliest) + stop.service
        visit, service = following, service + stop.service
    deadline, node = depot.closing, nodes[at(head)].previous
    while node != head:
        stop, visit = stops[at(node)], nodes[at(node)]
        visit.deadline = deadline = min(stop.latest, deadline - (visit.travel_time + stop.service))
        node = visit.previous
    route.driving, route.service, route.work = driving, service, driving + service
    route.is_invalid |= is_late or time > depot.closing
    search.control[0].effort += 6 * route.size


@inner
def evaluate_times(model: Model, search: SearchState, route: Any, depot: Any, path: Array) -> None:
    """`path` has the head and then the rest. With several windows, the duration is a bound."""
    nodes, spans, visits, stops = search.nodes, search.spans, model.visits, len(model.stops)
    times, head = model.layers[at(depot.time_layer)], path[0]
    deadline, busy, earliest_end, release, target = depot.closing, 0.0, 0.0, 0.0, nodes[head].place
    for position in range(len(path) - 1, -1, -1):
        node, span = nodes[at(path[at(position)])], spans[at(path[at(position)])]
        node.travel_time = depot.pace * times[at(node.place), at(target)]
        visit, target = visits[at(node.place)], node.place
        if position:
            span.service = service_after(visit, visits[at(nodes[at(node.previous)].place)])
            is_stop = path[at(position)] < stops
            span.ready = visit.earliest if is_stop else max(visit.earliest, release)
            release = max(release, visit.release) if is_stop else 0.0
            deadline = latest_start(model, visit, deadline - node.travel_time - span.service)
            busy += node.travel_time + span.service
            earliest_end = max(earliest_end, span.ready + busy)
            node.deadline, span.busy_after, span.earliest_end = deadline, busy, earliest_end

    node, span = nodes[head], spans[head]
    time, busy, latest_departure = max(depot.opening, release), 0.0, math.inf
    node.departure, node.deadline, span.ready, span.service = time, depot.closing, time, 0.0
    span.busy_before = span.busy_after = span.earliest_end = 0.0
    span.latest_departure, driving, service = latest_departure, node.travel_time, 0.0
    for number in path[1:]:
        time, busy = time + node.travel_time, busy + node.travel_time
        node, span = nodes[at(number)], spans[at(number)]
        visit = visits[at(node.place)]
        time = earliest_start(model, visit, max(time, span.ready))
        route.is_invalid |= time > visit.latest
        latest_departure = min(latest_departure, visit.latest - busy)
        time, busy, driving = time + span.service, busy + span.service, driving + node.travel_time
        node.departure, span.busy_before, span.latest_departure = time, busy, latest_departure
        service += span.service if number < stops else 0.0
    time, busy = time + node.travel_time, busy + node.travel_time
    route.is_invalid |= time > depot.closing
    route.driving, route.service, route.work = driving, service, busy
    route.duration = max(busy, time - min(latest_departure, depot.closing - busy))
    search.control[0].effort += 12 * len(path)
