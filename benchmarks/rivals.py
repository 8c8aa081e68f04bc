"""Other open solvers on Skerry's instances, with the same time and cores, and the same checker."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Literal

from benchmarks.support import ROOT, peers_python
from experiments.commands.grid import configure_grid
from experiments.inputs.instances import Inputs
from tuning.execution.worker import BatchRunner

Peer = Literal["pyvrp", "vroom", "ortools"]

_CORES = 2


def distance_by(peer: Peer, inputs: Inputs, seconds: float) -> float | None:
    return best_by(peer, inputs, seconds, "distance")


def best_by(
    peer: Peer, inputs: Inputs, seconds: float, objective: str, *flags: str
) -> float | None:
    """The best of a run on each core, or of one with VROOM's threads. None if none is feasible."""
    script = ROOT / "examples" / "solvers" / f"{peer}_routes.py"
    command = [
        str(peers_python()),
        str(script),
        "{instance}",
        "{solution}",
        "{time_limit}",
        "{seed}",
        *flags,
    ]
    entry = {"command": command, "timeout": 10 * seconds + 60}
    settings = {"algorithms": [entry], "time_limit": seconds, "seed": 1}
    if peer == "vroom":
        entry["command"] = ["env", f"VROOM_THREADS={_CORES}", *command]
    plan = configure_grid(
        inputs, settings | {"seeds": 1 if peer == "vroom" else _CORES}, Path()
    ).plan
    with ThreadPoolExecutor(_CORES) as pool:
        runs = list(pool.map(lambda b: BatchRunner(plan, b).run(b.steps.start), plan.heats()))
    for run in runs:
        if run.error:
            print(f"{inputs.title}: {peer}: {run.error}", file=sys.stderr)
    return min((run.objectives[objective] for run in runs if run.feasible), default=None)
