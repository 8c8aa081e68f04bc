"""The interface by which islands improve different parts of one solution."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from problems.population import Array, Population


class Contribution(NamedTuple):
    """What one island gave in one epoch."""

    size: int
    """How much of the solution it worked on, in the unit of `Problem.size`."""
    savings: Array
    """By how much it lowered each objective. Annealing may also raise one."""
    admitted: bool
    """False if another island worked on the same part, and did better."""


class Division(ABC):
    """One epoch's work on a solution. It stays in the driver, and only its tasks are sent."""

    tasks: Sequence[Any]
    """A task for each island, for `Decomposition.improve`."""

    @abstractmethod
    def join(self, results: Sequence[Any]) -> list[Contribution]:
        """Put each island's result into the population, and advance that to the epoch's end."""


class Decomposition(ABC):
    """A way for islands to share one population. Like an algorithm, it keeps no state."""

    @abstractmethod
    def default_interval(self, islands: int) -> int:
        """The generations after which the parts should be joined."""

    @abstractmethod
    def divide(self, population: Population, islands: int, generations: int) -> Division:
        """Plan the next `generations` of each island."""

    @abstractmethod
    def improve(self, task: Any) -> Any:
        """Do one island's task, on a worker. The task alone must decide the result."""
