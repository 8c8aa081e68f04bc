"""The `paper` GA of `lrp` against Table 2 of Yildiz et al., on Tuzun's 36 instances."""

import argparse
import time
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from benchmarks.support import Target, conclude, public_file, published
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from islands import Archipelago, Search, evolve
from problems import Solution

TABLE_2 = published("yildiz/table-2.csv")

VARIANTS: dict[str, dict[str, Any]] = {
    "tolerance from the previous": {"tolerance_from": "previous"},
    "tolerance from the first": {"tolerance_from": "first"},
    "binary representation": {"representation": "binary"},
}


class Measurement(NamedTuple):
    solutions: tuple[Solution, ...]
    generations: int
    seconds: float

    @property
    def cost(self) -> float:
        return self.solutions[0].objectives["cost"]


def run(inputs: Inputs, parameters: dict[str, Any], seed: int) -> Measurement:
    """One island, until the paper's rule stops it."""
    search = Search(algorithm="paper", islands=1, seed=seed, parameters=parameters)
    archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
    archipelago.warm_up()
    start = time.process_time()
    outcome = evolve(archipelago)
    seconds = time.process_time() - start
    solutions = archipelago.checked_solutions(outcome.final.elite)
    if not all(solution.feasible for solution in solutions):
        raise SystemExit(f"The checker rejects a solution of seed {seed} with {parameters}.")
    return Measurement(solutions, outcome.generations, seconds)


def tuzun(name: str) -> Inputs:
    return read_inputs("lrp", [public_file(f"lrp/tuzun/coordP{name}.dat")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3, help="seeds for each instance")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--every", type=int, default=3, help="variants run on every nth instance")
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + max(arguments.runs, 1))

    print(f"{'':28}  Table 2     mean   % over  generations  seconds")
    runs: list[Measurement] = []
    for name, cost in TABLE_2.items():
        own = [run(tuzun(name), {}, seed) for seed in seeds]
        _report(f"P{name}", cost, own)
        runs += own
    excess = _report("all", fmean(TABLE_2.values()), runs)
    means = (fmean(each.cost for each in runs[start :: len(seeds)]) for start in range(len(seeds)))
    print("Means by seed:", ", ".join(f"{mean:.1f}" for mean in means))

    names = sorted(TABLE_2, key=_paper_order)[:: max(arguments.every, 1)]
    print(f"\nOne run on each of {len(names)} instances:")
    for variant, parameters in VARIANTS.items():
        own = [run(tuzun(name), parameters, seeds[0]) for name in names]
        _report(variant, fmean(TABLE_2[name] for name in names), own)
    conclude(
        Target("% off the published mean", abs(excess), "at most", 1.5),
        Target("seconds a run", fmean(each.seconds for each in runs), "at most", 5),
    )


def _paper_order(name: str) -> tuple[int, str]:
    """By size: the second digit stands for 100, 200 or 150 customers."""
    return "132".index(name[1]), name


def _report(label: str, printed: float, runs: Sequence[Measurement]) -> float:
    mean = fmean(each.cost for each in runs)
    excess = 100 * (mean / printed - 1)
    print(
        f"{label:28}{printed:9.1f}{mean:9.1f}{excess:9.2f}"
        f"{fmean(each.generations for each in runs):13.0f}"
        f"{fmean(each.seconds for each in runs):9.2f}",
        flush=True,
    )
    return excess


if __name__ == "__main__":
    main()
