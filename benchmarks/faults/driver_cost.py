"""The driver's processor time for a run and for an epoch, and what checkpoints cost.

The number of cores that one driver can feed is a projection from these, not a measurement.
"""

import argparse
import copy
import pickle
import tempfile
import time
from pathlib import Path
from statistics import fmean, median
from typing import Any
from unittest.mock import patch

from benchmarks.support import Target, conclude, tuzun_111112
from experiments.commands.tune import configure_study
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from experiments.storage.checkpoints import save_checkpoint
from experiments.storage.runs_writer import RunsWriter
from islands import Archipelago, Placement, Search, State, Workers, evolve
from tuning import Run, optimise
from tuning.execution import scheduler

CORES = 2_000
_SURVEY = {"algorithm": "paper", "sampler": "random", "finalists": 0, "try_defaults": False}
_CHECKPOINTED_STUDY = {"trials": 200, "repeats": 10, "generations": 700}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=20, help="for each checkpointed search")
    seconds = parser.parse_args().seconds
    inputs = read_inputs("continuous-lrp", tuzun_111112())

    with Placement(workers=2).open(at_most=2) as workers:
        runs: list[Run] = []
        full = configure_study(inputs, _SURVEY | {"trials": 30, "repeats": 1}).plan
        optimise(full, workers, on_run=runs.append)
        run_seconds = fmean(run.seconds for run in runs)
        # Short runs stand in for the paper's, in batches of the size that so many cores would get.
        batch = max(1, int(CORES / scheduler.BATCHES_PER_SECOND / run_seconds))
        with patch.object(scheduler, "MAX_BATCH_RUNS", batch):
            tiny = {"trials": 100, "repeats": 100, "generations": 1}
            per_run = median(_study(inputs, workers, tiny)[0] for _ in range(3))
        per_epoch = median(_epoch_cost(inputs, workers) for _ in range(3))
        shares = {
            "paper, 4 islands": _solve_share(inputs, workers, seconds, algorithm="paper"),
            "memetic, 32 islands": _solve_share(inputs, workers, seconds, islands=32),
            "a study": _study(inputs, workers, _CHECKPOINTED_STUDY)[1],
        }

    epoch_seconds = run_seconds * 5_000 / 30_000
    print(f"A run of the paper's study takes {run_seconds:.2f} s; {batch} go in a batch.")
    print(f"The driver needs {1e6 * per_run:.0f} µs a run, with its row and its trial stored.")
    print(f"It needs {1e6 * per_epoch:.0f} µs for each worker's epoch, with migration.")
    print(f"Projection: it could feed {epoch_seconds / per_epoch:,.0f} workers in a solve.")
    conclude(
        Target("projected cores for the paper's study", run_seconds / per_run, "at least", CORES),
        *(Target(f"% in checkpoints, {n}", 100 * s, "at most", 2) for n, s in shares.items()),
    )


def _study(inputs: Inputs, workers: Workers, size: dict[str, Any]) -> tuple[float, float]:
    """Return the driver's processor time for each run, and the share of time in checkpoints."""
    job, spent = configure_study(inputs, _SURVEY | size), []
    checkpoint = scheduler.Scheduler.checkpoint

    def timed(own: scheduler.Scheduler) -> None:
        began = time.perf_counter()
        checkpoint(own)
        spent.append(time.perf_counter() - began)

    with (
        tempfile.TemporaryDirectory() as out,
        patch.object(scheduler.Scheduler, "checkpoint", timed),
    ):
        table = RunsWriter(Path(out), job.plan, job.metadata)
        hooks: dict[str, Any] = {"on_run": table.add, "on_checkpoint": table.checkpoint}
        used = time.process_time()
        tally = optimise(job.plan, workers, journal=Path(out) / "journal", **hooks).tally
        return (time.process_time() - used) / tally.runs, sum(spent) / tally.seconds


def _epoch_cost(inputs: Inputs, workers: Workers) -> float:
    search = Search(algorithm="paper", islands=2, generations=20_000, migration_interval=20)
    archipelago, epochs = Archipelago.build(inputs.problem, inputs.instances[0], search), []
    used = time.process_time()
    evolve(archipelago, workers, on_progress=lambda progress: epochs.append(progress.generation))
    return (time.process_time() - used) / (2 * len(epochs))


def _solve_share(inputs: Inputs, workers: Workers, seconds: float, **settings: Any) -> float:
    """The share of time in checkpoints, as if the search paused to copy, send and write each."""
    search, spent = Search(time_limit=seconds, **settings), []
    with tempfile.TemporaryDirectory() as out:

        def store(state: State) -> None:
            began = time.perf_counter()
            pickle.loads(pickle.dumps(copy.deepcopy(state.populations)))
            save_checkpoint(Path(out), state)
            spent.append(time.perf_counter() - began)

        archipelago = Archipelago.build(inputs.problem, inputs.instances[0], search)
        total = evolve(archipelago, workers, on_state=store).final.seconds
    print(f"{settings}: {len(spent)} checkpoints of {1e3 * fmean(spent):.0f} ms in {total:.0f} s")
    return sum(spent) / total


if __name__ == "__main__":
    main()
