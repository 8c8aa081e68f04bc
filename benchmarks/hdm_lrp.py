"""The front of `hdm-lrp` on Tuzun's P122112, against section 4.3 of Yildiz, Johnson and Roehrig."""

import argparse
from itertools import groupby
from statistics import fmean
from typing import Any

from benchmarks.lrp import Measurement, run
from benchmarks.support import Target, conclude, public_file
from experiments.inputs.reader import read_inputs

PUBLISHED_FULL_SERVICE = 2179.54

VARIANTS: dict[str, dict[str, Any]] = {
    "all operators": {},
    "no route crossover, as in 4.3": {"route_crossover": 0},
    "ratio fitness": {"fitness": "cost-per-customer"},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="seeds for each variant")
    seeds = range(max(parser.parse_args().runs, 1))

    inputs = read_inputs("hdm-lrp", [public_file("lrp/tuzun/coordP122112.dat")])
    print(f"Published cost of full service: {PUBLISHED_FULL_SERVICE}. Means over the runs:\n")
    print(f"{'':30} full service (range)  points  least per customer  generations  seconds")
    runs = {}
    for name, parameters in VARIANTS.items():
        runs[name] = [run(inputs, parameters, seed) for seed in seeds]
        print(f"{name:30} {_summary(runs[name])}", flush=True)

    print("\nThe default's first front, by open kitchens:\nkitchens   unserved            cost")
    front = runs["all operators"][0].solutions
    for kitchens, solutions in groupby(front, key=lambda solution: len(solution.depots)):
        costs, unserved = zip(
            *(solution.objectives.values() for solution in solutions), strict=True
        )
        print(
            f"{kitchens:8} {unserved[0]:3.0f} to {unserved[-1]:3.0f} "
            f"{costs[0]:7.1f} to {costs[-1]:6.1f}"
        )
    fullest = (each.solutions[0] for variant in runs.values() for each in variant)
    short = sum(solution.objectives["unserved"] > 0 for solution in fullest)
    conclude(Target("fronts without full service", short, "at most", 0))


def _summary(runs: list[Measurement]) -> str:
    costs = [each.cost for each in runs]
    ratios = (
        min((solution.model_extra or {})["cost_per_customer"] for solution in each.solutions)
        for each in runs
    )
    return (
        f"{fmean(costs):.1f} ({min(costs):.0f} to {max(costs):.0f})"
        f"{fmean(len(each.solutions) for each in runs):8.0f}{fmean(ratios):20.3f}"
        f"{fmean(each.generations for each in runs):13.0f}"
        f"{fmean(each.seconds for each in runs):9.2f}"
    )


if __name__ == "__main__":
    main()
