"""Skerry beside VROOM at its deepest exploration, on generated VROOM files, with two cores each."""

import argparse
import math
import os
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.memetic.runner import TimedRunner
from benchmarks.support import ROOT, Target, conclude, peers_python
from benchmarks.vrp.vroom_files import FILES, write_files
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from experiments.inputs.solution_reader import read_solutions
from islands import Placement
from problems import Solution
from problems.vrp.instance import VrpInstance

_CORES = 2


class Score(NamedTuple):
    priority: int
    tasks: int
    cost: int

    @property
    def rank(self) -> tuple[int, int, int]:
        """Lower is better."""
        return -self.priority, -self.tasks, self.cost

    def __str__(self) -> str:
        return f"{self.priority:9}{self.tasks:6}{self.cost:10}"


def score_of(inputs: Inputs, solution: Solution, solver: str) -> Score:
    [instance] = inputs.instances
    assert isinstance(instance, VrpInstance)
    if not (verdict := inputs.problem.judge(instance, solution)).passed:
        cause = [*verdict.violations, *verdict.misstatements][0]
        raise SystemExit(f"{inputs.title}: the checker rejects the plan of {solver}. {cause}")
    served = [instance.stop_numbers[stop.id] for route in solution.routes for stop in route.stops]
    priority = sum(instance.stops[stop].priority for stop in served)
    return Score(priority, len(served), round(verdict.objectives["cost"]))


def vroom_score(inputs: Inputs, path: Path, seconds: float, threads: int = _CORES) -> Score:
    script = ROOT / "examples" / "solvers" / "vroom_routes.py"
    with TemporaryDirectory() as folder:
        answer = Path(folder) / "answer.json"
        command = [peers_python(), script, path, answer, seconds, 0]
        environment = os.environ | {"VROOM_THREADS": str(threads)}
        subprocess.run(list(map(str, command)), env=environment, check=True)
        [solution] = read_solutions(answer, inputs.problem, inputs.instances[0])
    return score_of(inputs, solution, "VROOM")


def _is_no_worse(runner: TimedRunner, path: Path, seconds: float, vroom_seconds: float) -> bool:
    inputs = read_inputs("vrp", [path])
    own = score_of(inputs, runner.solve(inputs, seconds).solutions[0], "Skerry")
    started = time.monotonic()
    theirs = vroom_score(inputs, path, vroom_seconds)
    outcome = "worse" if own.rank > theirs.rank else "equal" if own == theirs else "better"
    gap = f" {100 * (own.cost / theirs.cost - 1):+.2f}%" if own[:2] == theirs[:2] else ""
    print(
        f"{path.stem:12}{own}{theirs}{time.monotonic() - started:9.1f}  {outcome}{gap}", flush=True
    )
    return own.rank <= theirs.rank


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--unlimited", action="store_true", help="no time limit for VROOM")
    parser.add_argument("--files", type=int, default=FILES, help="only so many, from the smallest")
    parser.add_argument("--seed", type=int, default=0, help="of the files and of the search")
    arguments = parser.parse_args()
    if not 1 <= arguments.files <= FILES:
        parser.error(f"--files must be from 1 to {FILES}")
    limits = arguments.seconds, math.inf if arguments.unlimited else arguments.seconds

    columns = f"{'priority':>9}{'tasks':>6}{'cost':>10}"
    print(f"{'Skerry':>37}{'VROOM':>25}\n{'file':12}{columns}{columns}{'seconds':>9}", flush=True)
    with Placement(workers=_CORES).open(at_most=_CORES) as workers, TemporaryDirectory() as folder:
        runner = TimedRunner(workers, arguments.seed, development=False)
        paths = write_files(Path(folder), arguments.seed, arguments.files)
        outcomes = [_is_no_worse(runner, path, *limits) for path in paths]
    share = 100 * sum(outcomes) / len(outcomes)
    conclude(Target("VROOM's files: no worse than VROOM, %", share, "at least", 90))


if __name__ == "__main__":
    main()
