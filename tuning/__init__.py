"""Optuna studies and grids of many runs. Their statistics are in `tuning.analysis`."""

from tuning.finals import Gain
from tuning.grid import GridPlan, tabulate
from tuning.plan import Plan
from tuning.records import Findings, Run, StudyProgress, Tally, Trial
from tuning.settings import Grid, Study
from tuning.study import optimise

__all__ = [
    "Findings",
    "Gain",
    "Grid",
    "GridPlan",
    "Plan",
    "Run",
    "Study",
    "StudyProgress",
    "Tally",
    "Trial",
    "optimise",
    "tabulate",
]
