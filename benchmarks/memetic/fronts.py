"""The two problems with fronts, beside their papers' algorithms in the same time."""

import math
from collections.abc import Iterator

from benchmarks.memetic.runner import Arena, Result, public, report
from benchmarks.support import ROOT, Target
from experiments.inputs.instances import Inputs

FULL_SERVICE = 2070.43
"""The best known cost of P122112."""


def meals(arena: Arena) -> Iterator[Target]:
    inputs = public("hdm-lrp", "lrp/tuzun/coordP122112.dat")
    result, target = _beside_paper(arena, inputs, patience=0)
    yield target
    cost = math.inf if result("unserved") else result("cost")
    gap = report("full service", cost, FULL_SERVICE)
    yield Target("hdm-lrp: gap of full service, %", gap, "at most", 0.5)


def depots(arena: Arena) -> Iterator[Target]:
    table = ROOT / "examples" / "md-pdptw-depots.csv"
    yield _beside_paper(arena, public("md-pdptw", "pdptw/lilim100/lc101.txt", depots=table))[1]


def _beside_paper(arena: Arena, inputs: Inputs, **unending: int) -> tuple[Result, Target]:
    """`unending` switches off the paper's own stopping rule, so that it uses all of its time."""
    own = arena.solve(inputs, 10)
    paper = arena.solve(inputs, 10, algorithm="paper", parameters=unending)
    box = math.prod(inputs.reference_points[0].values())
    shares = [100 * (result.hypervolume or 0) / box for result in (own, paper)]
    for name, result, share in zip(("memetic", "paper"), (own, paper), shares, strict=True):
        first = result.solutions[0].objectives
        print(f"  {name:8} {len(result.solutions):4} plans, {share:.2f}% of the box; first {first}")
    label = f"{inputs.problem.name}: hypervolume beside the paper's, % of the box"
    return own, Target(label, shares[0], "at least", shares[1])
