"""The solution that is being improved, and the state of the search on it.

A route is a circular doubly linked list of nodes: its stops, and one head node for its depot. A
slot is a numbered position that can hold a route. The array of nodes holds the stops first, and
then one head for each slot.
"""

from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.memetic.model import COMPARTMENTS, Model

NONE = -1

at = np.uintp
"""An unsigned index, for which Numba skips its check for negative indices."""


def _record(integers: str, reals: str) -> np.dtype[np.void]:
    fields = [(name, "i8") for name in integers.split()] + [(name, "f8") for name in reals.split()]
    return np.dtype(fields)


NODE = _record("next previous slot place", "leg travel_time departure deadline on_board")
"""`slot` is NONE for an unassigned stop. `leg` is the cost of travel to the next node.

With time windows, `travel_time` is the time of that leg, and `deadline` is the latest arrival that
keeps the rest of the route on time. With soft windows, it is the latest that adds no lateness.
"""

ROUTE = _record(
    "size depot compartments touched listed",
    "length load space duration shift delay excess cost",
)
"""The state of a route.

`excess` measures how far it exceeds its limits. `space` is the capacity in use, which is more than
`load` if compartments come in whole units. `touched` and `listed` hold the number of the last move
that changed the route, and that listed it as a candidate.
"""

SITE = _record("routes allowed", "load x y")
"""The state of a depot. New routes start only from those that are allowed."""

TOTALS = _record(
    "routes served slots infeasible_routes overloaded_depots",
    "cost length delay unserved excess depot_excess",
)
"""Sums over the solution.

`cost` uses the weights in CONTROL. `excess` is that of the routes, and `depot_excess` that of the
depots. All routes are in the first `slots` slots.
"""

CONTROL = _record(
    "move changes touched pending unassigned candidates region allowed_depots "
    "violating_stop max_routes whole_customers",
    "effort excess_penalty depot_penalty delay_weight route_weight max_unserved",
)
"""The lengths of the lists in `SearchState`, the penalty weights, and the current objective.

The objective is set by `delay_weight`, `route_weight`, `max_routes` and `max_unserved`.
`violating_stop` is a stop on a route that exceeds a limit. With `whole_customers`, a customer's
supplies move together. `effort` counts the work done, in units of about a nanosecond.
"""


class SearchState(NamedTuple):
    nodes: Array
    routes: Array
    sites: Array
    product_loads: Array
    """The load of each product on each route."""
    waiting: Array
    """For each node, the time that its route waits at later stops. Only soft windows need it."""
    totals: Array
    """The current totals, and those from before the move."""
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


def new_search_state(model: Model, rng: Array) -> SearchState:
    stops, slots, depots = len(model.stops), len(model.shifts), len(model.depots)
    nodes = np.zeros(stops + slots, NODE)
    nodes["place"][:stops] = model.stops["place"]
    products = model.scalars.products if model.scalars.rules == COMPARTMENTS else 0
    return SearchState(
        nodes=nodes,
        routes=np.zeros(slots, ROUTE),
        sites=np.zeros(depots, SITE),
        product_loads=np.zeros((slots, products)),
        waiting=np.zeros(len(nodes)),
        totals=np.zeros(2, TOTALS),
        control=np.zeros(1, CONTROL),
        rng=rng,
        changes=np.zeros((2 * stops + 2, 3), np.int64),
        touched=np.zeros(slots, np.int64),
        routes_before=np.zeros(slots, ROUTE),
        pending=np.zeros(stops, np.int64),
        sort_keys=np.zeros(stops),
        unassigned=np.zeros(stops, np.int64),
        absences=np.zeros(stops),
        candidates=np.zeros(slots, np.int64),
        region=np.zeros(stops, np.int64),
        allowed_depots=np.zeros(depots, np.int64),
    )
