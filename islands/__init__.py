"""The island model: populations that evolve in parallel and exchange migrants. See `evolve`."""

from islands.archipelago import Archipelago
from islands.checkpoint import State
from islands.driver import evolve
from islands.elite import Elite
from islands.execution.base import WorkerError, Workers
from islands.execution.placement import Placement
from islands.individuals import Individual
from islands.records import Migration, Outcome, Progress, Sample
from islands.settings import Search

__all__ = [
    "Archipelago",
    "Elite",
    "Individual",
    "Migration",
    "Outcome",
    "Placement",
    "Progress",
    "Sample",
    "Search",
    "State",
    "WorkerError",
    "Workers",
    "evolve",
]
