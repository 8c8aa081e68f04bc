"""Henke's instances with compartments, and the X instances of the capacitated VRP beside PyVRP."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.mcvrp import ROUNDING, UNITS, published_rows
from benchmarks.memetic.runner import Arena, public, report
from benchmarks.rivals import solve_with
from benchmarks.support import Target, best_known


def henke(arena: Arena, customers: int, seconds: float) -> Iterator[Target]:
    for mode in UNITS:
        if not (rows := arena.part_of(published_rows(f"{customers}_", mode))):
            continue
        reached = 0
        for row in rows:
            inputs = public("mcvrp", row["file"], compartment_unit=UNITS[mode])
            found = arena.solve(inputs, seconds)("distance")
            report(inputs.title, found, float(row["distance"]), mode)
            reached += found <= float(row["distance"]) + ROUNDING
        label = f"mcvrp, {customers} customers, {mode}: at most the published value"
        yield Target(label, reached, "at least", len(rows))


def one_product(arena: Arena) -> Iterator[Target]:
    own, theirs = [], []
    rows = [row for row in best_known("cvrp") if row["instance"].startswith("cvrp/X")]
    rows.sort(key=lambda row: int(row["instance"].split("-")[1][1:]))  # By their size.
    for row in arena.part_of(rows):
        inputs, best = public("mcvrp", row["file"]), float(row["distance"])
        name, seconds = inputs.title, 60 if row is rows[-1] else 10
        own.append(report(name, arena.solve(inputs, seconds)("distance"), best))
        plan = solve_with("pyvrp", inputs, seconds)
        if not (plan and plan.feasible):
            raise SystemExit(f"{name}: PyVRP found nothing feasible.")
        theirs.append(report(name, plan.objectives["distance"], best, "pyvrp"))
    yield Target("mcvrp, X: mean gap beside PyVRP's, %", fmean(own), "at most", fmean(theirs))
