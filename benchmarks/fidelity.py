"""The `paper` GA of `continuous-lrp` against the paper's own distribution on Tuzun 111112."""

import argparse
from statistics import fmean, stdev

from benchmarks.support import Target, conclude, tuzun_111112
from experiments.inputs.reader import read_inputs
from islands import Archipelago, Search, evolve

PUBLISHED_MEAN, PUBLISHED_DEVIATION = 1535, 33


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()

    inputs = read_inputs("continuous-lrp", [tuzun_111112()])
    costs = []
    for seed in range(arguments.first_seed, arguments.first_seed + arguments.runs):
        search = Search(algorithm="paper", islands=1, seed=seed)
        archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
        solution = archipelago.checked_solution(evolve(archipelago).final.best)
        if not solution.feasible:
            raise SystemExit(f"The checker rejects the solution of seed {seed}.")
        costs.append(solution.objectives["cost"])

    mean = fmean(costs)
    print(
        f"{len(costs)} runs: mean {mean:.1f}, deviation {stdev(costs):.1f}, best {min(costs):.1f}"
    )
    print(f"published: mean {PUBLISHED_MEAN}, deviation {PUBLISHED_DEVIATION}")
    conclude(Target("% off the published mean", abs(mean / PUBLISHED_MEAN - 1) * 100, "at most", 1))


if __name__ == "__main__":
    main()
