"""What a search reports."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from islands.elite import Elite
from islands.individuals import Individual
from islands.migration.replacement import Reception

StopReason = Literal["generations", "time", "target", "stagnation", "converged", "interrupted"]


class Sample(NamedTuple):
    """One island at one generation, before that generation's migrants arrive."""

    island: int
    generation: int
    seconds: float
    offspring: int
    best: float
    mean: float
    worst: float
    diversity: float
    """The share of traits in which an individual differs from the best, on average."""
    violation: float
    """Of the best; 0 once anything feasible has been found."""
    hypervolume: float | None = None
    merged_hypervolume: float | None = None
    """Of all islands' fronts together, at this generation."""


class Migration(NamedTuple):
    """One migrant's journey along one edge."""

    generation: int
    """When it arrived."""
    sent: int
    source: int
    destination: int
    objective: float
    admitted: bool
    outcome: Reception
    replaced: float | None
    """The objective of the resident that gave way."""


@dataclass(frozen=True)
class Progress:
    generation: int
    seconds: float
    offspring: int
    elites: tuple[Elite, ...]
    """One for each island."""
    elite: Elite
    """Of all islands together."""
    seconds_left: float | None
    """Until the first limit of time or generations, if there is one."""
    converged_at: int | None = None
    """When the last island met its algorithm's own stopping rule, if all have."""

    @property
    def best(self) -> Individual:
        return self.elite.best


@dataclass(frozen=True)
class Outcome:
    final: Progress
    stopped_by: StopReason
    samples: list[Sample]
    migrations: list[Migration]
    horizons: dict[int, int]
    """With the generations reached, these repeat a timed search. See `Search.horizons`."""

    @property
    def generations(self) -> int:
        """Those in which any island still made children."""
        final = self.final
        return final.generation if final.converged_at is None else final.converged_at
