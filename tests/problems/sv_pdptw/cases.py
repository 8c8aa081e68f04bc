"""Instances for the contract suite: by name, the text of a file and its options."""

from pathlib import Path

from problems import get_problem
from tests.problems.pdptw.files import text_of

PROBLEM = get_problem("sv-pdptw")
OPEN = (0, 1000)


def generated(seed=0, **settings):
    return PROBLEM.generate(seed, PROBLEM.generator_class(**settings))


def li_lim(*requests, capacity=30, service=0, depot=(0, 10_000), vehicles=1):
    """Each request is its load, then the point and window of its pickup and of its delivery.

    Request i goes from node 2i - 1 to node 2i, so that ids differ from the numbers of the genes.
    """
    lines = [(vehicles, capacity, 1), (0, 0, 0, 0, *depot, 0, 0, 0)]
    for number, (load, source, loading, target, unloading) in enumerate(requests, start=1):
        lines.append((2 * number - 1, *source, load, *loading, service, 0, 2 * number))
        lines.append((2 * number, *target, -load, *unloading, service, 2 * number - 1, 0))
    return text_of(lines)


def sartori(matrix, loads, windows, capacity=30, service=0):
    """Request i goes from node i to node N + i. `windows` leaves out the depot."""
    count = len(loads)
    lines = [("SIZE:", len(matrix)), ("CAPACITY:", capacity), ("NODES",)]
    lines.append((0, 41, 2, 0, 0, 10**6, 0, 0, 0))
    for node, window in enumerate(windows, start=1):
        load = loads[node - 1] if node <= count else -loads[node - count - 1]
        links = (0, node + count) if node <= count else (node - count, 0)
        lines.append((node, 41 + node / 100, 2 + node % 3 / 100, load, *window, service, *links))
    lines += [("EDGES",), *matrix, ("EOF",)]
    return text_of(lines)


def read(text, **options):
    path = Path("case.txt")
    path.write_text(text)
    return PROBLEM.read(path, PROBLEM.option_class(**options))


# Node 2 closes at 5, and can be reached by then only through node 1.
DETOUR = sartori(
    [[0, 1, 50, 9, 9], [7, 0, 1, 8, 9], [6, 9, 0, 2, 30], [9, 8, 7, 0, 3], [5, 4, 3, 20, 0]],
    loads=[10, 10],
    windows=[OPEN, (0, 5), (10, 100), OPEN],
    service=1,
)

CASES = {
    "generated": (generated(3, requests=8, window=800), {}),
    "one customer": (li_lim((10, (3, 4), OPEN, (6, 8), (20, 30))), {}),
    "equal coordinates": (li_lim(*[(10, (0, 0), OPEN, (0, 0), OPEN)] * 4), {}),
    "zero demand": (
        li_lim((0, (1, 2), OPEN, (5, 1), OPEN), (0, (7, 7), OPEN, (2, 9), OPEN), capacity=0),
        {},
    ),
    "weights and service": (
        generated(1, requests=35, service=7),
        {"travel_weight": 0.3, "waiting_weight": 2.5},
    ),
    "decimals that just fit": (
        li_lim(
            (0.1, (0.1, 0), (0, 0.1), (0.3, 0), (5, 9)),
            (0.2, (0.1, 0.2), (0, 0.3), (0.3, 0), (5, 9)),
            capacity=0.3,
        ),
        {},
    ),
    "matrix with a detour": (DETOUR, {}),
}
