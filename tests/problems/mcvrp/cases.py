"""Instances for the contract suite: by name, the text of a file and its options."""

import math
import tempfile
from collections import Counter
from pathlib import Path

from problems import get_problem
from problems.mcvrp.genes import PRODUCT_BITS, PRODUCT_MASK

PROBLEM = get_problem("mcvrp")


def file_of(supplies, points=None, *, matrix=None, capacity=100, kind="MCVRP", **counts):
    """`points` and `matrix` begin with the depot; `supplies` has a row per customer."""
    products = len(supplies[0])
    if points is None and matrix is None:
        points = [(node * 7 % 11, node * node % 13) for node in range(len(supplies) + 1)]
    lines = [f"TYPE : {kind}", f"DIMENSION : {len(supplies) + 1}", f"CAPACITY : {capacity}"]
    lines += [f"PRODUCT TYPES : {products}"]
    lines += [f"{key.upper()} : {count}" for key, count in counts.items() if count]
    if matrix is None:
        lines += ["EDGE_WEIGHT_TYPE : DISTANCE_MATRIX", "NODE_COORD_SECTION", *_numbered(points)]
    else:
        lines += ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX"]
        lines += ["EDGE_WEIGHT_SECTION", *(" ".join(map(str, row)) for row in matrix)]
    lines += ["DEMAND_SECTION", *_numbered([[0] * products, *supplies])]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF"])


def _numbered(rows):
    return [" ".join(map(str, [node, *row])) for node, row in enumerate(rows, start=1)]


def read(text, **options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.dat"
        path.write_text(text, encoding="utf-8")
        return PROBLEM.read(path, PROBLEM.option_class.parse(options))


def generated(seed=3, **settings):
    return PROBLEM.generate(seed, PROBLEM.generator_class(**settings))


def fits(instance, genes):
    """Whether one vehicle takes these supplies, for whole numbers."""
    vehicle, loads = instance.vehicle, Counter()
    for gene in genes:
        loads[gene & PRODUCT_MASK] += instance.quantities[gene >> PRODUCT_BITS, gene & PRODUCT_MASK]
    unit = vehicle.unit or 1
    room = sum(math.ceil(load / unit) * unit for load in loads.values())
    return len(loads) <= vehicle.compartments and room <= vehicle.capacity


TABLE_1 = file_of(
    [[20, 49, 0], [71, 0, 131], [0, 37, 0], [129, 76, 0], [71, 0, 47]],
    [(0, 0), (0, 3), (4, 3), (-4, 3), (-4, 0), (4, 0)],
    capacity=350,
    vehicles=2,
    compartments=2,
)
"""The supplies and vehicles of the paper's example, with made-up coordinates."""

_DETOURS = [[0, 1, 9, 1e12], [1, 0, 1.5, 1], [9, 1.5, 0, 9], [1e12, 1, 9, 0]]

CASES = {
    "generated": (generated(customers=12, compartments=3), {}),
    "one customer": (file_of([[10, 0, 95]]), {}),
    "equal coordinates": (file_of([[10, 20]] * 5, [(3, 4)] * 6, vehicles=2), {}),
    "zero demand": (file_of([[0, 0]] * 4), {}),
    "some without supply": (file_of([[0, 0], [5, 0], [0, 0], [7, 99]]), {}),
    "zero demand in a CVRP": (file_of([[0], [60], [0], [70]], kind="CVRP"), {}),
    "one supply": (file_of([[0, 100]], vehicles=1), {}),
    "steps": (generated(products=6, compartments=4), {"compartment_unit": 100}),
    "few compartments": (generated(products=9, supply_level=3), {}),
    "decimals": (file_of([[0.1, 0.2], [0.2, 0.1]] * 2, capacity=0.3), {"compartment_unit": 0.1}),
    "fleet too small": (file_of([[60], [60], [60]]), {"vehicles": 2}),
    "no coordinates": (file_of([[30, 30]] * 3, matrix=_DETOURS), {"compartments": 1}),
}
