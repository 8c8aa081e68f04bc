"""Populations side by side: topology, migration, epochs and Ray actors."""

from islands.archipelago import Archipelago
from islands.driver import evolve
from islands.elite import Elite
from islands.individuals import Individual
from islands.placement import Placement
from islands.records import Migration, Outcome, Progress, Sample
from islands.settings import Search
from islands.state import State
from islands.workers import WorkerError, Workers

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
