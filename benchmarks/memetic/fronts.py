"""The two problems with fronts, against their papers' algorithms in the same time."""

import math
from collections.abc import Iterator

from benchmarks.memetic.runner import Result, TimedRunner, public, report
from benchmarks.support import ROOT, Target
from experiments.inputs.instances import Inputs

FULL_SERVICE = 2070.43
"""The best known cost of P122112."""


def meals(runner: TimedRunner) -> Iterator[Target]:
    inputs = public("hdm-lrp", "lrp/tuzun/coordP122112.dat")
    result, target = _compare_with_paper(runner, inputs, patience=0)
    yield target
    cost = math.inf if result("unserved") else result("cost")
    gap = report("full service", cost, FULL_SERVICE)
    yield Target("hdm-lrp: gap of full service, %", gap, "at most", 0.5)


def depots(runner: TimedRunner) -> Iterator[Target]:
    table = ROOT / "examples" / "md-pdptw-depots.csv"
    yield _compare_with_paper(runner, public("md-pdptw", "pdptw/lilim100/lc101.txt", depots=table))[
        1
    ]


def _compare_with_paper(
    runner: TimedRunner, inputs: Inputs, **no_stopping: int
) -> tuple[Result, Target]:
    """`no_stopping` switches off the paper's own stopping rule, so that it uses all of its time."""
    own = runner.solve(inputs, 10)
    paper = runner.solve(inputs, 10, algorithm="paper", parameters=no_stopping)
    box = math.prod(inputs.reference_points[0].values())
    shares = [100 * (result.hypervolume or 0) / box for result in (own, paper)]
    for name, result, share in zip(("memetic", "paper"), (own, paper), shares, strict=True):
        first = result.solutions[0].objectives
        print(
            f"  {name:8} {len(result.solutions):4} points, {share:.2f}% of the box; first {first}"
        )
    label = f"{inputs.problem.name}: hypervolume against the paper's, % of the box"
    return own, Target(label, shares[0], "at least", shares[1])
