"""Instances for the contract suite: by name, the text of a file and its options."""

from functools import partial

from problems.pdptw.problem import PROBLEM
from tests.problems.pdptw.files import li_lim, read_texts, table, text_of, two_requests

read = partial(read_texts, PROBLEM)

# Node 1 is 40 from the depot and closes at 30, so it is in time only by way of node 2.
DETOUR = two_requests(
    30, [(0, 30), (0, 40), (0, 60), (0, 90)], (0, 40, 3, 44, 5), (18, 49, 20, 21, 0)
)


def non_metric(requests):
    """A third of the legs between stops are long, so taking a stop out can make a route late."""
    size = 2 * requests + 1
    rows = [("SIZE:", size), ("CAPACITY:", 30), ("NODES",), (0, 41.3, 2.1, 0, 5, 200, 0, 0, 0)]
    for node in range(1, size):
        place, opens = (41.3 + node / 1000, 2.1 + node % 5 / 100), 15 * (node % requests)
        links = (0, node + requests) if node <= requests else (node - requests, 0)
        load, closes = (10, opens + 40) if node <= requests else (-10, opens + 90)
        rows.append((node, *place, load, opens, closes, 2, *links))

    def leg(origin, target):
        long = origin and target and (origin + 2 * target) % 3 == 1
        return 0 if origin == target else 60 if long else 1 + (7 * origin + 3 * target) % 9

    rows += [("EDGES",), *([leg(a, b) for b in range(size)] for a in range(size)), ("EOF",)]
    return text_of(rows)


_GENERATED = PROBLEM.generate(3, PROBLEM.generator_class(requests=15, capacity=60))
_DEPOTS = table("a,50,50,3", "shut,40,50,0", "b,0,40,1", "far,900,900,4", "c,88,35,2")

CASES = {
    "generated": (_GENERATED, {}),
    "one customer": (li_lim([(3, 4, 6, 8, 30)]), {}),
    "equal coordinates": (li_lim([(0, 0, 0, 0, 10)] * 5), {"depots": table("a,0,0,2", "b,0,0,2")}),
    "zero demand": (li_lim([(1, 2, 5, 1, 0), (7, 7, 2, 9, 0)], capacity=0), {}),
    "several depots": (_GENERATED, {"depots": _DEPOTS}),
    "distance alone": (_GENERATED, {"depots": _DEPOTS, "objective": "distance"}),
    "decimal loads": (li_lim([(n, 1, 9, n, n / 10) for n in (1, 2, 3, 1)], capacity=0.3), {}),
    "too few vehicles": (li_lim([(15, 0, 19, 0, 1), (-15, 0, -19, 0, 1)], vehicles=1), {}),
    "non-metric matrix": (non_metric(8), {}),
    "matrix and depots": (non_metric(8), {"depots": table("a,41.3,2.1,3", "b,41.3055,2.12,3")}),
    "only by a detour": (DETOUR, {}),
}
