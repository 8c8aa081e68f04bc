"""The paper's study of 1,000,000 runs, with fewer generations, so that it fits in an hour."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
import optuna
import pyarrow.parquet as pq
from optuna.storages.journal import JournalFileBackend, JournalStorage

from benchmarks.support import Target, conclude, tuzun_111112

_MEASURED = """
import atexit, resource, sys
from experiments.cli import main
atexit.register(lambda: print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss))
main()
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=10_000)
    parser.add_argument("--repeats", type=int, default=100)
    parser.add_argument("--generations", type=int, default=40)
    parser.add_argument("--keep", type=Path, help="a new folder in which to keep the results")
    arguments = parser.parse_args()
    trials, repeats = arguments.trials, arguments.repeats

    with tempfile.TemporaryDirectory() as scratch:
        root = (arguments.keep or Path(scratch)).absolute()
        study = ["tune", "continuous-lrp", tuzun_111112(), "--algorithm", "paper"]
        study += ["--sampler", "random", "--no-try-defaults", "--repeats", repeats]
        study += ["--generations", arguments.generations]
        study += ["--tracking-uri", f"sqlite:///{root}/mlflow.db"]
        tenth = _skerry(*study, "--trials", trials // 10, "--out", root / "tenth")
        whole = _skerry(*study, "--trials", trials, "--out", root / "whole")
        report = _skerry("report", root / "whole")
        wrong_rows = _wrong_rows(root / "whole", trials, repeats)
        journal = JournalStorage(JournalFileBackend(str(root / "whole" / "study.journal")))
        stored = optuna.load_study(study_name="skerry", storage=journal).get_trials(deepcopy=False)
        size = sum(part.stat().st_size for part in (root / "whole" / "runs").iterdir())

    print(f"\n{trials * repeats:,} runs: {trials * repeats / whole.seconds:,.0f} a second in all")
    print(f"A tenth: {tenth.seconds / 60:.1f} min, {tenth.megabytes:.0f} MB")
    print(f"runs/ holds {size / 2**20:.0f} MB")
    conclude(
        Target("minutes for the whole command", whole.seconds / 60, "at most", 60),
        Target("runs missing, doubled or failed", wrong_rows, "at most", 0),
        Target("trials missing from Optuna", abs(trials - len(stored)), "at most", 0),
        Target("the driver's peak memory, MB", whole.megabytes, "at most", 1000),
        Target("over that of a tenth", whole.megabytes / tenth.megabytes, "at most", 1.5),
        Target("seconds for skerry report", report.seconds, "at most", 60),
    )


def _skerry(*arguments: object) -> Usage:
    """Run and measure a whole command, including Ray, MLflow and the report."""
    started = time.perf_counter()
    command = [sys.executable, "-c", _MEASURED, *map(str, arguments)]
    *output, peak = subprocess.check_output(command, text=True).splitlines()
    print(*output, sep="\n", flush=True)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Usage(time.perf_counter() - started, int(peak) / unit)


def _wrong_rows(folder: Path, trials: int, repeats: int) -> int:
    columns = ["trial", "repeat", "feasible"]
    rows = pq.read_table(folder / "runs", columns=columns, filters=[("stage", "==", "search")])
    trial, repeat, feasible = (rows[name].to_numpy() for name in columns)
    times = np.bincount(trial * repeats + repeat, minlength=trials * repeats)
    return int((times != 1).sum() + (~feasible).sum())


if __name__ == "__main__":
    main()
