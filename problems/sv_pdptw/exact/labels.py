"""One step of the dynamic programme: from the partial routes of k stops to those of k + 1.

A state is the set of stops visited and the last of them. A label is one way to reach a state.
It makes another label of that state needless if it leaves no later and has no higher `handicap`.

Leaving earlier by some time can add at most that much waiting, and none after the last window has
opened. So the handicap is the cost so far, less the waiting weight times the time of leaving up to
that opening. Within a state, time is travel plus waiting plus a constant, which leaves

    (travel weight - waiting weight) * travel + waiting weight * (time past the last opening).

With equal weights this never falls as time grows, so a state has one label, the earliest.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from problems.jit.decorators import kernel, step
from problems.population import Array
from problems.sv_pdptw.completion_bounds import Outlook
from problems.sv_pdptw.genes import GENE
from problems.sv_pdptw.kernel_tables import Tables

LABEL = np.dtype(
    [
        ("code", np.int64),  # The hash of the set.
        ("time", np.float64),  # Of leaving the last stop.
        ("travel", np.float64),
        ("waiting", np.float64),
        ("load", np.float64),
        ("handicap", np.float64),
        ("bound", np.float64),  # No route that begins like this costs less.
        ("rank", np.float64),  # A beam keeps the lowest. Infinite once the label is dominated.
        ("parent", np.int32),
        ("next", np.int32),  # In its bucket of the hash table.
        ("last", GENE),
    ],
    align=True,
)
NONE = -1
FULL = -1

_GOLDEN = -0x61C8864680B583EB


class Layer(NamedTuple):
    """Labels that have visited equally many stops."""

    labels: Array
    visited: Array
    """A row of words per label, with a bit per stop."""


class Aim(NamedTuple):
    ceiling: float
    """Labels whose bound reaches this are dropped."""
    hurry: bool
    """Rank labels by time rather than by cost, which is the way to a first feasible route."""


def empty_layer(size: int, stops: int) -> Layer:
    return Layer(np.empty(size, LABEL), np.empty((size, stops // 64 + 1), np.int64))


@kernel
def extend(
    tables: Tables,
    outlook: Outlook,
    aim: Aim,
    parents: Layer,
    parent: int,
    children: Layer,
    count: int,
    buckets: Array,
    remaining: Array,
    effort: int,
) -> tuple[int, int]:
    """Extend labels from `parent` on, adding to `count` children, until `effort` is spent.

    Return the next parent and the new count, which is `FULL` if the children do not fit.
    """
    requests = len(remaining) // 2
    while parent < len(parents.labels) and effort > 0:
        origin, visited = parents.labels[parent], parents.visited[parent]
        left, travel_left, service_left = _list_remaining(tables, outlook, visited, remaining)
        effort -= len(remaining)
        for stop in remaining[:left]:
            if stop > requests and not _has(visited, stop - requests):
                continue
            if count == len(children.labels):
                return parent, FULL
            label = children.labels[count]
            if not _go_to(tables, origin, stop, label):
                continue
            effort -= left
            if _strands_a_stop(tables, outlook, label, remaining[:left]):
                continue
            travel_on = max(travel_left - outlook.approach[stop], 0.0) if left > 1 else 0.0
            _appraise(tables, outlook, aim, label, travel_on, service_left - tables.service[stop])
            if label.bound >= aim.ceiling:
                continue
            label.parent, label.code = parent, origin.code ^ outlook.codes[stop]
            for word in range(len(visited)):
                children.visited[count, word] = visited[word]
            children.visited[count, stop >> 6] |= 1 << (stop & 63)
            count, rivals = _admit(children, count, buckets)
            effort -= rivals
        parent += 1
    return parent, count


@step
def _has(visited: Array, stop: int) -> bool:
    return bool((visited[stop >> 6] >> (stop & 63)) & 1)


@step
def _list_remaining(
    tables: Tables, outlook: Outlook, visited: Array, remaining: Array
) -> tuple[int, float, float]:
    """List the stops not visited by urgency. Return their number, least travel and service."""
    left, travel, service = 0, 0.0, 0.0
    for stop in outlook.by_urgency:
        if not _has(visited, stop):
            remaining[left] = stop
            left += 1
            travel += outlook.approach[stop]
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
def _strands_a_stop(tables: Tables, outlook: Outlook, label: Any, remaining: Array) -> bool:
    """Whether it is too late for some stop: by itself, or together with all the more urgent."""
    all_done = label.time
    for stop in remaining:
        if stop == label.last:
            continue
        all_done += outlook.approach[stop] + tables.service[stop]
        done = label.time + outlook.quickest[label.last, stop] + tables.service[stop]
        if max(done, all_done) > outlook.leave_by[stop]:
            return True
        if all_done + outlook.longest_visit < outlook.leave_by[stop]:
            break
    return False


@step
def _appraise(
    tables: Tables, outlook: Outlook, aim: Aim, label: Any, travel_on: float, service_on: float
) -> None:
    """`travel_on` is the least travel that is still to come, and `service_on` the service."""
    per_travel, per_waiting = tables.travel_weight, tables.waiting_weight
    overtime = max(label.time - outlook.last_opening, 0.0)
    label.handicap = (per_travel - per_waiting) * label.travel + per_waiting * overtime
    cost = per_travel * (label.travel + travel_on) + per_waiting * label.waiting
    end = label.time + travel_on + service_on
    # Until the soonest end, the vehicle has to travel or to wait.
    label.bound = cost + min(per_travel, per_waiting) * max(outlook.soonest_end - end, 0.0)
    label.rank = end if aim.hurry else cost


@step
def _admit(layer: Layer, new: int, buckets: Array) -> tuple[int, int]:
    """Keep the label after the last unless it is dominated. Return the count and the rivals met."""
    labels, label = layer.labels, layer.labels[new]
    bucket = (((label.code + label.last) * _GOLDEN) >> 32) & (len(buckets) - 1)
    before, other, rivals = NONE, int(buckets[bucket]), 0
    while other != NONE:
        rival = labels[other]
        rivals += 1
        if _same_state(layer, new, other):
            if rival.time <= label.time and rival.handicap <= label.handicap:
                return new, rivals
            if label.time <= rival.time and label.handicap <= rival.handicap:
                rival.rank = math.inf
        if rival.rank < math.inf:
            before = other
        elif before == NONE:
            buckets[bucket] = rival.next
        else:
            labels[before].next = rival.next
        other = rival.next
    label.next, buckets[bucket] = buckets[bucket], new
    return new + 1, rivals


@step
def _same_state(layer: Layer, one: int, other: int) -> bool:
    label, rival = layer.labels[one], layer.labels[other]
    if label.code != rival.code or label.last != rival.last:
        return False
    for word in range(layer.visited.shape[1]):
        if layer.visited[one, word] != layer.visited[other, word]:
            return False
    return True
