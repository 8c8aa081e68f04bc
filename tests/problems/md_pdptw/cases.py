"""Instances for the contract suite: by name, the text of a file and its options."""

from functools import partial

from problems.md_pdptw.problem import PROBLEM
from tests.problems.pdptw.files import li_lim, read_texts, table, two_requests

read = partial(read_texts, PROBLEM)

MATRIX = two_requests(
    25, [(0, 20), (30, 40), (0, 30), (0, 50)], (0, 40, 3, 4, 5), (18, 19, 20, 21, 0)
)

_GENERATED = PROBLEM.generate(3, PROBLEM.generator_class(requests=15, capacity=60))
_THREE_DEPOTS = table("a,40,50,2", "shut,50,50,0", "b,0,40,1", "far,900,900,4", "c,88,35,9")

CASES = {
    "generated": (_GENERATED, {"depots": _THREE_DEPOTS}),
    "one customer": (li_lim([(3, 4, 6, 8, 30)]), {}),
    "equal coordinates": (li_lim([(0, 0, 0, 0, 10)] * 5), {"depots": table("a,0,0,2", "b,0,0,2")}),
    "zero demand": (li_lim([(1, 2, 5, 1, 0), (7, 7, 2, 9, 0)], capacity=0), {}),
    "decimal loads": (li_lim([(n, 1, 9, n, n / 10) for n in (1, 2, 3, 1)], capacity=0.3), {}),
    "late by arrival": (_GENERATED, {"tardiness": "arrival"}),
    "distance limit": (_GENERATED, {"depots": _THREE_DEPOTS, "max_distance": 220}),
    "too few vehicles": (li_lim([(5, 0, 9, 0, 1), (0, 5, 0, 9, 1)], 9, 1), {"max_distance": 18}),
    "matrix": (MATRIX, {"depots": table("a,41.34,2.15,1", "b,41.305,2.12,2")}),
}
