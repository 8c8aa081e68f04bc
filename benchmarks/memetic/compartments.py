"""Henke's instances with compartments."""

from collections.abc import Iterator

from benchmarks.mcvrp import ROUNDING, UNITS, published_rows
from benchmarks.memetic.runner import TimedRunner, public, report
from benchmarks.support import Target


def henke(runner: TimedRunner, customers: int, seconds: float) -> Iterator[Target]:
    for mode in UNITS:
        if not (rows := runner.part_of(published_rows(f"{customers}_", mode))):
            continue
        reached = 0
        for row in rows:
            inputs = public("mcvrp", row["file"], compartment_unit=UNITS[mode])
            found = runner.solve(inputs, seconds)("distance")
            report(inputs.title, found, float(row["distance"]), mode)
            reached += found <= float(row["distance"]) + ROUNDING
        label = f"mcvrp, {customers} customers, {mode}: at most the published value"
        yield Target(label, reached, "at least", len(rows))
