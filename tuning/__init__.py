"""Optuna studies and grids of many runs. Their statistics are in `tuning.analysis`."""

from tuning.grid import GridPlan, tabulate
from tuning.records import Findings, Gain, Run, StudyProgress, Tally, Trial
from tuning.settings import Grid, Study
from tuning.study.loop import optimise
from tuning.study.plan import Plan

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
