"""`--dry-run`: what a run would cost. Nothing is stored, and neither Ray nor MLflow starts."""

import os

from experiments.commands.batch import Work
from experiments.commands.solve_exact import Attempt
from experiments.inputs.instances import Cases
from experiments.results import Estimate
from experiments.runtime.context import Venue
from islands import Archipelago, Search
from tuning import Grid, GridPlan, Plan
from tuning.estimate import estimate


def estimate_cost(
    cases: Cases, work: Work[Plan] | Work[GridPlan] | Archipelago | Attempt, venue: Venue
) -> Estimate:
    design: Plan | GridPlan
    if isinstance(work, Work):
        design = work.design
    else:  # A solve is a grid of one run.
        search = work.search if isinstance(work, Archipelago) else Search.parse(work.settings)
        design = GridPlan.build(cases.problem, cases.instances, search, Grid(seeds=1))
    for note in cases.notes:
        venue.display.warn(note)
    venue.warm_up(design.warm_up)
    venue.display.say("Timing a few runs.")
    cost = estimate(design)
    workers = venue.placement.workers
    width = work.search.islands if isinstance(work, Archipelago) else design.width
    return Estimate(
        runs=cost.runs,
        timed_runs=cost.timed_runs,
        seconds_each=cost.seconds_each,
        uncertainty=cost.uncertainty,
        cores=min(max(1, os.cpu_count() or 1 if workers is None else workers), width),
        racing=isinstance(design, Plan) and bool(design.study.racing),
        cut_off=cost.cut_off,
        unbounded=cost.unbounded,
    )
