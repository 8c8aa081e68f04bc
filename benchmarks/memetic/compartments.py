"""Henke's instances with compartments, and the X instances of the capacitated VRP against PyVRP."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.mcvrp import ROUNDING, UNITS, published_rows
from benchmarks.memetic.runner import TimedRunner, public, report
from benchmarks.rivals import solve_with
from benchmarks.support import Target, best_known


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


def one_product(runner: TimedRunner) -> Iterator[Target]:
    own, theirs = [], []
    rows = [row for row in best_known("cvrp") if row["instance"].startswith("cvrp/X")]
    rows.sort(key=lambda row: int(row["instance"].split("-")[1][1:]))  # By their size.
    for row in runner.part_of(rows):
        inputs, best = public("mcvrp", row["file"]), float(row["distance"])
        name, seconds = inputs.title, 60 if row is rows[-1] else 10
        own.append(report(name, runner.solve(inputs, seconds)("distance"), best))
        solution = solve_with("pyvrp", inputs, seconds)
        if not (solution and solution.feasible):
            raise SystemExit(f"{name}: PyVRP found nothing feasible.")
        theirs.append(report(name, solution.objectives["distance"], best, "pyvrp"))
    yield Target("mcvrp, X: mean gap against PyVRP's, %", fmean(own), "at most", fmean(theirs))
