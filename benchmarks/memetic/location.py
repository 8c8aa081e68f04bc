"""Location-routing, with candidate depots and with movable ones."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.memetic.runner import TimedRunner, public, report
from benchmarks.support import Target, best_known, published

TABLE_I = published("rybickova/table-1.csv")
"""Table I of Rybičková et al. (2019): the best of ten runs."""


def lrp(runner: TimedRunner, folder: str, seconds: float, limit: float) -> Iterator[Target]:
    gaps = []
    for row in runner.part_of(best_known(folder)):
        inputs = public("lrp", row["file"])
        gaps.append(report(inputs.title, runner.solve(inputs, seconds)("cost"), float(row["cost"])))
    yield Target(f"lrp, {len(gaps)} of {folder}: mean gap, %", fmean(gaps), "at most", limit)


def continuous(runner: TimedRunner) -> Iterator[Target]:
    gaps = []
    for name in runner.part_of(list(TABLE_I)):
        inputs = public("continuous-lrp", f"lrp/tuzun/coordP{name}.dat")
        gaps.append(report(inputs.title, runner.solve(inputs, 10)("cost"), TABLE_I[name]))
    below = sum(gap < 0 for gap in gaps)
    yield Target("continuous-lrp: instances below Tab. I", below, "at least", len(gaps))
    yield Target("continuous-lrp: mean saving on Tab. I, %", -fmean(gaps), "at least", 2)
