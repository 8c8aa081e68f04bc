"""One step of the dynamic programme: from the partial routes of k stops to those of k + 1.

A state is the set of stops visited and the last of them. A label is one way to reach a state.
It dominates another label of that state if it leaves no later and has no higher `adjusted_cost`.

Leaving earlier by some time can add at most that much waiting, and none after the last window has
opened. So the adjusted cost is the cost so far, less the waiting weight times the departure time
up to that opening. Within a state, time is travel plus waiting plus a constant, which leaves

    (travel weight - waiting weight) * travel + waiting weight * (time past the last opening).

With equal weights this never falls as time grows, so a state has one label, the earliest.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import kernel, step
from problems.population import Array
from problems.sv_pdptw.completion_bounds import CompletionBounds
from problems.sv_pdptw.genes import GENE
from problems.sv_pdptw.kernel_tables import Tables

LABEL = np.dtype(
    [
        ("code", np.int64),  # The hash of the set.
        ("time", np.float64),  # The departure from the last stop.
        ("travel", np.float64),
        ("waiting", np.float64),
        ("load", np.float64),
        ("adjusted_cost", np.float64),
        ("bound", np.float64),  # No route that begins like this costs less.
        ("rank", np.float64),  # A beam keeps the lowest. Infinite once the label is dominated.
        ("parent", np.int32),
        ("next", np.int32),  # The next label in its bucket of the hash table.
        ("last", GENE),
    ],
    align=True,
)
NONE = -1
FULL = -1

_HASH_MULTIPLIER = -0x61C8864680B583EB


class Layer(NamedTuple):
    """Labels that have visited equally many stops."""

    labels: Array
    visited: Array
    """A row of words per label, with a bit per stop."""


class SweepSettings(NamedTuple):
    upper_bound: float
    """Labels whose bound reaches this are dropped."""
    rank_by_time: bool
    """Rank labels by time rather than by cost, which finds a first feasible route sooner."""


def empty_layer(size: int, stops: int) -> Layer:
    return Layer(np.empty(size, LABEL), np.empty((size, stops // 64 + 1), np.int64))


@kernel
def extend(
    tables: Tables,
    completion: CompletionBounds,
    settings: SweepSettings,
    parents: Layer,
    parent: int,
    children: Layer,
    count: int,
    buckets: Array,
    remaining: Array,
    steps: int,
) -> tuple[int, int]:
    """Extend labels from `parent` on, adding to `count` children, until `steps` is spent.

    Return the next parent and the new count, which is `FULL` if the children do not fit.
    """
    requests = len(remaining) // 2
    while parent < len(parents.labels) and steps > 0:
        origin, visited = parents.labels[parent], parents.visited[parent]
        left, travel_left, service_left = _list_remaining(tables, completion, visited, remaining)
        steps -= len(remaining)
        for stop in remaining[:left]:
            if stop > requests and not _has(visited, stop - requests):
                continue
            if count == len(children.labels):
                return parent, FULL
            label = children.labels[count]
            if not _go_to(tables, origin, stop, label):
                continue
            steps -= left
            if _misses_a_window(tables, completion, label, remaining[:left]):
                continue
            travel_to_come = (
                max(travel_left - completion.shortest_leg_to[stop], 0.0) if left > 1 else 0.0
            )
            _set_bounds(
                tables,
                completion,
                settings,
                label,
                travel_to_come,
                service_left - tables.service[stop],
            )
            if label.bound >= settings.upper_bound:
                continue
            label.parent, label.code = parent, origin.code ^ completion.codes[stop]
            for word in range(len(visited)):
                children.visited[count, word] = visited[word]
            children.visited[count, stop >> 6] |= 1 << (stop & 63)
            count, comparisons = _add_if_undominated(children, count, buckets)
            steps -= comparisons
        parent += 1
    return parent, count


@step
def _has(visited: Array, stop: int) -> bool:
    return bool((visited[stop >> 6] >> (stop & 63)) & 1)


@step
def _list_remaining(
    tables: Tables, completion: CompletionBounds, visited: Array, remaining: Array
) -> tuple[int, float, float]:
    """List the stops not visited by urgency. Return their number, least travel and service."""
    left, travel, service = 0, 0.0, 0.0
    for stop in completion.by_urgency:
        if not _has(visited, stop):
            remaining[left] = stop
            left += 1
            travel += completion.shortest_leg_to[stop]
            service += tables.service[stop]
    return left, travel, service


@step
def _go_to(tables: Tables, origin: Any, stop: int, label: Any) -> bool:
    """Fill in `label`, unless the stop's window has closed or its load does not fit."""
    leg = tables.travel[origin.last, stop]
    arrival, load = origin.time + leg, origin.load + tables.demands[stop]
    if arrival > tables.latest[stop] or load > tables.capacity:
        return False
    start = max(arrival, tables.earliest[stop])
    label.last, label.time, label.load = stop, start + tables.service[stop], load
    label.travel, label.waiting = origin.travel + leg, origin.waiting + (start - arrival)
    return True


@step
def _misses_a_window(
    tables: Tables, completion: CompletionBounds, label: Any, remaining: Array
) -> bool:
    """Whether it is too late for some stop: by itself, or together with all the more urgent."""
    all_done = label.time
    for stop in remaining:
        if stop == label.last:
            continue
        all_done += completion.shortest_leg_to[stop] + tables.service[stop]
        done = label.time + completion.quickest[label.last, stop] + tables.service[stop]
        if max(done, all_done) > completion.leave_by[stop]:
            return True
        if all_done + completion.longest_visit < completion.leave_by[stop]:
            break
    return False


@step
def _set_bounds(
    tables: Tables,
    completion: CompletionBounds,
    settings: SweepSettings,
    label: Any,
    travel_to_come: float,
    service_to_come: float,
) -> None:
    """Set a label's adjusted cost, bound and rank, given the least travel and service to come."""
    per_travel, per_waiting = tables.travel_weight, tables.waiting_weight
    overtime = max(label.time - completion.last_opening, 0.0)
    label.adjusted_cost = (per_travel - per_waiting) * label.travel + per_waiting * overtime
    cost = per_travel * (label.travel + travel_to_come) + per_waiting * label.waiting
    end = label.time + travel_to_come + service_to_come
    # Until the soonest end, the vehicle has to travel or to wait.
    label.bound = cost + min(per_travel, per_waiting) * max(completion.soonest_end - end, 0.0)
    label.rank = end if settings.rank_by_time else cost


@step
def _add_if_undominated(layer: Layer, new: int, buckets: Array) -> tuple[int, int]:
    """Keep the new label unless it is dominated. Return the count and the comparisons made."""
    labels, label = layer.labels, layer.labels[new]
    bucket = (((label.code + label.last) * _HASH_MULTIPLIER) >> 32) & (len(buckets) - 1)
    before, other, comparisons = NONE, int(buckets[bucket]), 0
    while other != NONE:
        existing = labels[other]
        comparisons += 1
        if _same_state(layer, new, other):
            if existing.time <= label.time and existing.adjusted_cost <= label.adjusted_cost:
                return new, comparisons
            if label.time <= existing.time and label.adjusted_cost <= existing.adjusted_cost:
                existing.rank = math.inf
        if existing.rank < math.inf:
            before = other
        elif before == NONE:
            buckets[bucket] = existing.next
        else:
            labels[before].next = existing.next
        other = existing.next
    label.next, buckets[bucket] = buckets[bucket], new
    return new + 1, comparisons


@step
def _same_state(layer: Layer, one: int, other: int) -> bool:
    label, existing = layer.labels[one], layer.labels[other]
    if label.code != existing.code or label.last != existing.last:
        return False
    for word in range(layer.visited.shape[1]):
        if layer.visited[one, word] != layer.visited[other, word]:
            return False
    return True
