"""What the driver and a worker send to each other in an epoch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from islands.elite import Elite
from islands.individuals import Individual
from islands.migration.buffer import Arrival
from islands.records import Migration, Sample
from problems import Array, Population


@dataclass(frozen=True)
class Epoch:
    """The request for one epoch. It carries the migrants, so an epoch is one round trip."""

    until: int
    """The generation to evolve to."""
    sample_at: Sequence[int]
    """The generations at which to record a sample."""
    emigrate: bool = False
    """Whether to send emigrants back."""
    checkpoint: bool = False
    """Whether to send the whole populations back."""
    horizon: int | None = None
    """The generation at which the search is expected to end."""
    arrivals: Mapping[int, Sequence[Arrival]] = field(default_factory=dict)
    """For each island, the migrants that it receives before it evolves."""


@dataclass(frozen=True)
class IslandReport:
    """The result of one epoch on one island."""

    island: int
    offspring: int
    converged_at: int | None
    elite: Elite
    samples: list[tuple[Sample, Array]]
    """Each sample comes with the points of the island's front."""
    migrations: list[Migration]
    emigrants: list[Individual]
    population: Population | None
    """A copy of the population, if the epoch ends with a checkpoint."""


@dataclass(frozen=True)
class EpochResult:
    """A worker's answer: a report for each of its islands, and the time that it worked."""

    reports: list[IslandReport]
    seconds: float
