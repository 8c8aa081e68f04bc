"""The plan that is being improved, and all that the engine remembers about it.

A route is a ring of nodes: its stops, and one head that stands for its depot. The nodes are the
stops and then the heads, one for each slot that a route can take.
"""

from typing import NamedTuple

import numpy as np

from problems.population import Array
from problems.routing.memetic.model import COMPARTMENTS, Model

NONE = -1

at = np.uintp
"""An index of this type spares Numba's test for counting from the end."""


def _record(whole: str, real: str) -> np.dtype[np.void]:
    return np.dtype([(name, "i8") for name in whole.split()] + [(n, "f8") for n in real.split()])


NODE = _record("next previous slot place", "leg ride departure deadline on_board")
"""`slot` is NONE for an absent stop, and `leg` leads to the next node.

With windows, `ride` is the time that the leg takes, and `deadline` is the last arrival that keeps
the rest of the route on time.
"""

ROUTE = _record(
    "size depot compartments touched listed",
    "length load room duration shift delay excess cost",
)
"""`excess` is by how much it breaks its limits. `touched` and `listed` hold a move's number."""

SITE = _record("routes allowed", "load x y")
"""The state of a depot. New routes start only from those that are allowed."""

TOTALS = _record(
    "routes served slots broken_routes broken_depots",
    "cost length delay unserved excess overflow",
)
"""`cost` is under the aim. `overflow` is the depots' excess. Routes lie in the first `slots`."""

STATE = _record(
    "move changes touched pending absent candidates focus bases sore most_routes whole",
    "effort excess_price overflow_price delay_price route_price quota",
)
"""The lengths of the lists in `Work`, the prices of broken limits, and the aim of the search.

The aim is the prices of delay and of a route, the most routes, and the weight that may go unserved.
`sore` is a stop on a route that breaks a limit. With `whole`, a customer's supplies move together.
`effort` counts work done, in about nanoseconds of one processor.
"""


class Work(NamedTuple):
    nodes: Array
    routes: Array
    sites: Array
    holds: Array
    """The load of each product on each route."""
    totals: Array
    """Now, and before the move."""
    state: Array
    rng: Array

    changes: Array
    """For each link that the move made or broke: the node, the one before, and the slot or NONE."""
    touched: Array
    routes_before: Array
    pending: Array
    """The jobs that the move has to place."""
    keys: Array
    absent: Array
    misses: Array
    """For how many moves each job has been absent."""
    candidates: Array
    """The slots that the move may add to."""
    focus: Array
    """The stops around which moves are made."""
    bases: Array
    """The allowed depots."""


def new_work(model: Model, rng: Array) -> Work:
    stops, slots, depots = len(model.stops), len(model.shifts), len(model.depots)
    nodes = np.zeros(stops + slots, NODE)
    nodes["place"][:stops] = model.stops["place"]
    products = model.terms.products if model.terms.rules == COMPARTMENTS else 0
    return Work(
        nodes=nodes,
        routes=np.zeros(slots, ROUTE),
        sites=np.zeros(depots, SITE),
        holds=np.zeros((slots, products)),
        totals=np.zeros(2, TOTALS),
        state=np.zeros(1, STATE),
        rng=rng,
        changes=np.zeros((2 * stops + 2, 3), np.int64),
        touched=np.zeros(slots, np.int64),
        routes_before=np.zeros(slots, ROUTE),
        pending=np.zeros(stops, np.int64),
        keys=np.zeros(stops),
        absent=np.zeros(stops, np.int64),
        misses=np.zeros(stops),
        candidates=np.zeros(slots, np.int64),
        focus=np.zeros(stops, np.int64),
        bases=np.zeros(depots, np.int64),
    )
