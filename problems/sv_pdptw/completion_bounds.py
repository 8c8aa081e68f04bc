"""Bounds on the rest of any partial route, by which the dynamic programme prunes."""

from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.sv_pdptw.arrival_bounds import latest_with_slack, quickest_times
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.kernel_tables import tables_of


class CompletionBounds(NamedTuple):
    """Arrays are indexed by stop."""

    quickest: Array
    leave_by: Array
    """The last moment to leave a stop; at a pickup, in time for its delivery."""
    by_urgency: Array
    """The stops in the order of `leave_by`."""
    shortest_leg_to: Array
    """The shortest leg by which a stop can be reached in time."""
    codes: Array
    """Random 64-bit numbers. The hash of a set of stops is the exclusive or of theirs."""
    longest_visit: float
    """No stop takes longer to reach and serve, from anywhere."""
    last_opening: float
    """From this time on there is no waiting."""
    soonest_end: float
    """No route ends earlier."""


def completion_bounds(instance: SvPdptwInstance) -> CompletionBounds:
    tables, quickest = tables_of(instance), quickest_times(instance)
    earliest, service, latest = tables.earliest, tables.service, latest_with_slack(tables)
    pickups = np.arange(1, instance.requests + 1)
    deliveries = pickups + instance.requests
    rides = quickest[pickups, deliveries]

    leave_by = latest + service
    leave_by[pickups] = np.minimum(leave_by[pickups], latest[deliveries] - rides)
    leave_from = np.maximum(earliest, earliest[0] + quickest[0]) + service
    leave_from[deliveries] = np.maximum(
        leave_from[deliveries], leave_from[pickups] + rides + service[deliveries]
    )

    shortest_leg_to = tables.travel[0].copy()
    for origin in range(1, len(shortest_leg_to)):
        legs = tables.travel[origin]
        usable = leave_from[origin] + legs <= latest
        usable[origin] = False
        np.minimum(shortest_leg_to, legs, out=shortest_leg_to, where=usable)
    return CompletionBounds(
        quickest=quickest,
        leave_by=leave_by,
        by_urgency=1 + np.argsort(leave_by[1:], kind="stable"),
        shortest_leg_to=shortest_leg_to,
        codes=np.random.SFC64(0).random_raw(len(shortest_leg_to)).view(np.int64),
        longest_visit=float(quickest.max() + service.max()),
        last_opening=float(earliest.max()),
        soonest_end=float(leave_from.max()),
    )
