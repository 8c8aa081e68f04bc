"""The solution that is being improved, and the state of the search on it.

A route is a circular doubly linked list of nodes: its stops, and one head node for its depot. A
slot is a numbered position that can hold a route. The array of nodes holds the stops first, and
then one head for each slot. With RELOADS, the nodes that can stand for a reload come last.
"""

from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.memetic.model import Model, has
from problems.routing.memetic.rules import RELOADS, SPLIT_SUPPLIES, VEHICLE_TYPES
from problems.routing.memetic.tables import record

NONE = -1

at = np.uintp
"""An unsigned index, for which Numba skips its check for negative indices."""

NODE = record("next previous slot place", "leg travel_time departure deadline on_board")
"""`slot` is NONE for an unassigned stop. `leg` is the cost of travel to the next node.

With time windows, `travel_time` is the time of that leg, and `deadline` is the latest arrival that
keeps the rest of the route on time. With soft windows, it is the latest that adds no lateness.
"""

ROUTE = record(
    "size depot compartments touched listed is_invalid reloads linehauls misordered forbidden",
    "length load space duration shift delay excess cost "
    "time_excess travel_cost distance driving service work rest",
)
"""The state of a route.

`excess` measures how far it exceeds its limits. `space` is the capacity in use, which is more than
`load` if compartments come in whole units. `touched` and `listed` hold the number of the last move
that changed the route, and that listed it as a candidate.

With VEHICLE_TYPES, `excess` is that of loads, and `time_excess` that of duration, distance, driving
and work. A route that breaks any other rule is invalid. `rest` is the time of its breaks.
`misordered` counts its legs from a backhaul to a linehaul, and `forbidden` the stops and reloads
that its vehicle may not make.
"""

SITE = record("routes allowed vehicles", "load x y")
"""The state of a depot. New routes start only from those that are allowed.

`routes` and `load` are kept at its facility, and the `vehicles` in use at its fleet.
"""

TOTALS = record(
    "routes served slots infeasible_routes overloaded_depots invalid_routes late_routes",
    "cost length delay unserved excess depot_excess time_excess forgone",
)
"""Sums over the solution.

`cost` uses the weights in CONTROL. `excess` is that of the routes, and `depot_excess` that of the
depots. All routes are in the first `slots` slots. `late_routes` are those with a `time_excess`.
`forgone` is the sum of the unassigned jobs' prizes, which `cost` leaves out. With VEHICLE_TYPES,
`length` is the cost of travel, which sets the scale of temperatures. So it is never quite 0.
"""

CONTROL = record(
    "move changes touched pending unassigned candidates region allowed_depots "
    "violating_stop max_routes whole_customers "
    "stage first_stage last_reload offers wanted_offers may_upgrade may_be_late is_granular",
    "effort excess_penalty depot_penalty delay_weight route_weight max_unserved "
    "time_penalty load_price time_price depot_price offer_floor tolerance target_duration bonus",
)
"""The lengths of the lists in `SearchState`, the penalty weights, and the current objective.

The objective is set by `delay_weight`, `route_weight`, `max_routes` and `max_unserved`.
`violating_stop` is a stop on a route that exceeds a limit. With `whole_customers`, a customer's
supplies move together. `effort` counts the work done, in units of about a nanosecond.

With VEHICLE_TYPES, each move sets the prices at which its insertions may exceed limits. An offer is
taken if its true cost is within `tolerance` of the next one. `bonus` adds to each stop's prize.
"""

LOAD = record("", "on_board before after")
"""One dimension after a node: the load, and its peaks on the trip up to there and from there on."""

SPAN = record("", "ready service busy_before latest_departure busy_after earliest_end")
"""A node's earliest start and service time, and what gives a duration in constant time.

Up to its departure, these are the time without waiting and the latest departure from the depot.
From its arrival, they are the time without waiting and the earliest end.
"""

LABEL = record("", "clock waited slack rest")
"""A time on a route, the waiting and the breaks until then, and how much later it may depart."""

OFFER = record("slot depot first second reloads place", "cost")
"""An insertion: the nodes that the job's stops follow, and any new reloads with their place."""

POSITION = record("node", "cost least there onward")
"""For a delivery after a node: its cost, the least cost from there on, and its travel times."""

_OFFERS = 32


class SearchState(NamedTuple):
    nodes: Array
    routes: Array
    sites: Array
    product_loads: Array
    """The load of each product on each route."""
    waiting: Array
    """For each node, the time that its route waits at later stops. Only soft windows need it."""
    totals: Array
    """The current totals, those from before the move, and those from before a trial within it."""
    control: Array
    rng: Array

    changes: Array
    """The undo log. Each row holds a node, its predecessor, and its earlier slot or NONE."""
    touched: Array
    routes_before: Array
    pending: Array
    """The jobs that the move has to insert."""
    sort_keys: Array
    unassigned: Array
    absences: Array
    """The absence counters of SISR: for how many moves each job has been unassigned."""
    candidates: Array
    """The slots of the routes that the move may insert into."""
    region: Array
    """The stops around which moves are made."""
    allowed_depots: Array
    """The depots from which a new route may start."""

    loads: Array
    """This array and the later ones are empty without VEHICLE_TYPES."""
    spans: Array
    removed_in: Array
    """For each reload, the last move that removed it."""
    path: Array
    tails: Array
    labels: Array
    positions: Array
    offers: Array
    """The last five are scratch space."""


def new_search_state(model: Model, rng: Array) -> SearchState:
    stops, slots, depots = len(model.stops), len(model.shifts), len(model.depots)
    reloads = 4 * stops + 8 if has(model, RELOADS) else 0
    nodes = np.zeros(stops + slots + reloads, NODE)
    nodes["place"][:stops] = model.stops["place"]
    products = model.scalars.products if has(model, SPLIT_SUPPLIES) else 0
    general = has(model, VEHICLE_TYPES)
    longest = general * (2 * stops + 4)
    return SearchState(
        nodes=nodes,
        routes=np.zeros(slots, ROUTE),
        sites=np.zeros(depots, SITE),
        product_loads=np.zeros((slots, products)),
        waiting=np.zeros(len(nodes)),
        totals=np.zeros(3, TOTALS),
        control=np.zeros(1, CONTROL),
        rng=rng,
        changes=np.zeros((2 * stops + 2 + general * (12 * stops + 4 * depots + 64), 3), np.int64),
        touched=np.zeros(slots, np.int64),
        routes_before=np.zeros(slots, ROUTE),
        pending=np.zeros(stops + general * (stops + 2), np.int64),
        sort_keys=np.zeros(stops),
        unassigned=np.zeros(stops, np.int64),
        absences=np.zeros(stops),
        candidates=np.zeros(slots, np.int64),
        region=np.zeros(stops, np.int64),
        allowed_depots=np.zeros(depots, np.int64),
        loads=np.zeros((general * (len(nodes) + 1), len(model.tables.dimensions)), LOAD),
        spans=np.zeros(general * len(nodes), SPAN),
        removed_in=np.zeros(reloads, np.int64),
        path=np.zeros(longest, np.int64),
        tails=np.zeros(longest, np.int64),
        labels=np.zeros((longest, model.depots["breaks"].max() + 1), LABEL),
        positions=np.zeros(longest, POSITION),
        offers=np.zeros(general * (_OFFERS + 2), OFFER),
    )
