"""The front that the `paper` GA of `md-pdptw` finds for its three-depot set-up on lc101."""

import argparse
import math
import time
from statistics import fmean, stdev
from typing import Any, NamedTuple

from benchmarks.support import ROOT, Target, conclude, public_file
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from islands import Archipelago, Search, evolve
from islands.elite import Elite

VARIANTS: dict[str, dict[str, Any]] = {
    "uniform crossover": {},
    "one-point crossover": {"parameters": {"crossover": "one-point"}},
    "survivors keep their routes": {"parameters": {"survivors": "kept"}},
    "no crossover or mutation": {"parameters": {"crossover_rate": 0, "mutation_rate": 0}},
    "50 generations": {"generations": 50},
}


class Measurement(NamedTuple):
    front: Elite
    seconds: float
    rejected: int


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50, help="seeds for each variant; at least 2")
    seeds = range(max(parser.parse_args().runs, 2))

    depots = {"depots": ROOT / "examples" / "md-pdptw-depots.csv"}
    inputs = read_inputs("md-pdptw", [public_file("pdptw/lilim100/lc101.txt")], depots)
    goal = inputs.problem.goal(inputs.instances[0])
    assert goal.reference
    box = math.prod(goal.reference)
    print(f"Reference point {goal.reference}; hypervolumes are shares of its box.\n")
    print(f"{'':28} hypervolume (deviation, range) points  distance  tardiness  seconds")
    runs = {}
    for name, settings in VARIANTS.items():
        searches = (Search(algorithm="paper", islands=1, seed=seed, **settings) for seed in seeds)
        runs[name] = [_run(inputs, search) for search in searches]
        print(f"{name:28} {_summary(runs[name], box)}", flush=True)

    merged = Elite.merged((run.front for run in runs["uniform crossover"]), goal)
    print(
        f"\nThe default's {len(seeds)} fronts together: {len(merged.members)} solutions, "
        f"hypervolume {merged.value / box:.4f}\nvehicles  distance  tardiness"
    )
    points = sorted(member.objectives[[2, 0, 1]].tolist() for member in merged.members)
    for vehicles, distance, tardiness in points:
        print(f"{vehicles:8.0f} {distance:9.1f} {tardiness:10.0f}")
    rejected = sum(run.rejected for variant in runs.values() for run in variant)
    conclude(Target("solutions that the checker rejects", rejected, "at most", 0))


def _run(inputs: Inputs, search: Search) -> Measurement:
    archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
    archipelago.warm_up()
    start = time.process_time()
    front = evolve(archipelago).final.elite
    seconds = time.process_time() - start
    rejected = sum(not archipelago.checked_solution(member).feasible for member in front.members)
    return Measurement(front, seconds, rejected)


def _summary(runs: list[Measurement], box: float) -> str:
    """Means over the runs; the distance and the tardiness are each front's least."""
    shares = [run.front.value / box for run in runs]
    distance, tardiness = (
        fmean(min(member.objectives[column] for member in run.front.members) for run in runs)
        for column in (0, 1)
    )
    return (
        f"{fmean(shares):.4f} ({stdev(shares):.4f}, {min(shares):.3f} to {max(shares):.3f})"
        f"{fmean(len(run.front.members) for run in runs):7.0f}{distance:10.0f}{tardiness:11.0f}"
        f"{fmean(run.seconds for run in runs):9.2f}"
    )


if __name__ == "__main__":
    main()
