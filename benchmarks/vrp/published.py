"""`vrp` with its defaults on the public sets, beside PyVRP, on two cores.

It takes the instances of each set that are on this machine. Skerry's checker judges every plan.
"""

import argparse
import math
import sys
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from benchmarks.memetic.runner import TimedRunner, report
from benchmarks.rivals import best_by
from benchmarks.support import Target, best_known, conclude
from experiments.datasets.index import files_of, find
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from islands import Placement

SETS = ("solomon", "gh1000", "fleet", "depots", "sites", "prizes", "trips", "backhauls")

_SOLOMON_SECONDS, _SECONDS = 10, 20
_SOLOMON_GAP, _SHARE_OF_PYVRP = 0.10, 0.7


class Gaps(NamedTuple):
    """In percent, on one instance."""

    own: float
    """Infinite without a feasible plan."""
    peer: float | None
    """None if PyVRP was not run, or has no feasible plan."""


def measure(runner: TimedRunner, dataset: str, seconds: float | None) -> list[Gaps]:
    """The two solvers take turns, so that both meet the same state of the machine."""
    here = {public.file for public in files_of(dataset) if public.name and find(public)}
    rows = runner.part_of([row for row in best_known(dataset) if row["file"] in here])
    if not rows:
        sys.exit(f"No instance of {dataset} is here. Fetch them with: skerry datasets {dataset}")
    seconds = seconds or (_SOLOMON_SECONDS if dataset == "solomon" else _SECONDS)
    gaps = []
    for row in rows:
        inputs, reference = read_inputs("vrp", row["instance"]), float(row["cost"])
        own, peer = report(inputs.title, _own_cost(runner, inputs, seconds), reference), None
        if runner.with_peers and dataset != "solomon":
            cost = best_by("pyvrp", inputs, seconds, "cost", "--rounding", row["rounding"])
            if cost is None:
                print(f"  {inputs.title}: PyVRP has no feasible plan.", flush=True)
            else:
                peer = report(inputs.title, cost, reference, "pyvrp")
        gaps.append(Gaps(own, peer))
    return gaps


def _own_cost(runner: TimedRunner, inputs: Inputs, seconds: float) -> float:
    try:
        result = runner.solve(inputs, seconds)
    except SystemExit as rejection:  # It misses a target, but the other instances still count.
        print(f"  {rejection}", flush=True)
        return math.inf
    return result("cost") if result.solutions else math.inf


def beside_pyvrp(title: str, gaps: Sequence[Gaps], share: float = 1) -> list[Target]:
    """An instance on which PyVRP has no feasible plan is left out of both means."""
    pairs = [(each.own, each.peer) for each in gaps if each.peer is not None]
    if len(pairs) < len(gaps):
        title += f", without the {len(gaps) - len(pairs)} where PyVRP has no feasible plan"
    if not pairs:
        print(f"  {title}: nothing is left to compare.", flush=True)
        return []
    own, theirs = map(fmean, zip(*pairs, strict=True))
    name = f"{title}: mean gap against {share:g} of PyVRP's {theirs:.3f}, %"
    return [Target(name, own, "at most", share * theirs)]


def _targets_of(runner: TimedRunner, dataset: str, gaps: Sequence[Gaps]) -> list[Target]:
    title, mean = f"vrp, {len(gaps)} of {dataset}", fmean(each.own for each in gaps)
    if dataset == "solomon":
        return [Target(f"{title}: mean gap, %", mean, "at most", _SOLOMON_GAP)]
    print(f"  {title}: mean gap {mean:.3f}%", flush=True)
    return beside_pyvrp(title, gaps) if runner.with_peers else []


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help=f"all by default: {', '.join(SETS)}")
    parser.add_argument("--development", action="store_true", help="a third of each set")
    parser.add_argument("--alone", action="store_true", help="without PyVRP")
    parser.add_argument("--seconds", type=float, help="for a trial, in place of 10 and 20")
    parser.add_argument("--seed", type=int, default=0, help="Skerry's")
    arguments = parser.parse_args()
    if unknown := set(arguments.sets) - set(SETS):
        parser.error(f"there is no set {min(unknown)}. Choose from: {', '.join(SETS)}")

    targets, measured = [], {}
    with Placement(workers=2).open(at_most=2) as workers:
        runner = TimedRunner(workers, arguments.seed, arguments.development, not arguments.alone)
        for dataset in arguments.sets or SETS:
            print(f"{dataset:22}{'found':>13}{'reference':>13}{'gap':>9}", flush=True)
            measured[dataset] = measure(runner, dataset, arguments.seconds)
            for target in _targets_of(runner, dataset, measured[dataset]):
                print(f"  {target}", flush=True)
                targets.append(target)
    if runner.with_peers and measured.keys() >= set(SETS[1:]):
        compared = [each for dataset in SETS[1:] for each in measured[dataset]]
        targets += beside_pyvrp(f"vrp, all {len(compared)}", compared, _SHARE_OF_PYVRP)
    failures = sum(math.isinf(each.own) for gaps in measured.values() for each in gaps)
    conclude(*targets, Target("vrp: runs without a feasible plan", failures, "at most", 0))


if __name__ == "__main__":
    main()
