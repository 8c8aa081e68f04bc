"""The time and memory to read a CSV table of 10,000 rows, and one of 100,000."""

import csv
import time
import tracemalloc
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.sizes import OPTIONS, rows_for
from benchmarks.support import Target, conclude
from problems import get_problem

SIZES, ROUNDS = (10_000, 100_000), 3


def write(path: Path, problem: str, stops: int, with_units: bool) -> None:
    rows = rows_for(problem, stops)
    if with_units:
        for row in (row for row in rows if "demand" in row):
            row["Weight [kg]"] = f"{row.pop('demand') / 1000} t"
            row["Service (s)"], row["Address"] = (
                60 * row.pop("service"),
                f"{row['id']}, High Street",
            )
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)


def seconds(path: Path, name: str) -> float:
    problem, started = get_problem(name), time.perf_counter()
    problem.read(path, problem.option_class.parse(OPTIONS[name]))
    return time.perf_counter() - started


def peak_bytes(path: Path, name: str) -> int:
    tracemalloc.start()
    seconds(path, name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    targets = []
    for problem, with_units in (("lrp", False), ("lrp", True), ("mcvrp", False)):
        with TemporaryDirectory() as folder:
            paths = [Path(folder) / f"{size}.csv" for size in SIZES]
            for path, size in zip(paths, SIZES, strict=True):
                write(path, problem, size, with_units)
            rounds = [[seconds(path, problem) for path in paths] for _ in range(ROUNDS)]
            small, large = (peak_bytes(path, problem) for path in paths)
        name = problem + ", with units" * with_units
        targets += [
            Target(f"{name}: seconds for 100,000 rows", median(b for _, b in rounds), "at most", 5),
            Target(f"{name}: growth in time", median(b / a for a, b in rounds), "at most", 12),
            Target(f"{name}: growth in memory", large / small, "at most", 12),
        ]
    conclude(*targets)


if __name__ == "__main__":
    main()
