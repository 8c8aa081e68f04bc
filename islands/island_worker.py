"""The islands that live on one worker."""

import copy
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from islands.archipelago import Archipelago
from islands.checkpoint import State
from islands.elite import Elite
from islands.individuals import Individual
from islands.island import Island
from islands.migration.buffer import Arrival
from islands.records import Migration, Sample
from problems import Array, Population


@dataclass(frozen=True)
class Epoch:
    """An order to a host. Migrants travel with it, so that an epoch is one round trip."""

    arrivals: Mapping[int, Sequence[Arrival]]
    until: int
    sample_at: Sequence[int]
    emigrate: bool
    horizon: int | None = None
    keep: bool = False
    """Whether to send the populations too."""


@dataclass(frozen=True)
class Report:
    """What became of an island."""

    island: int
    offspring: int
    converged_at: int | None
    elite: Elite
    samples: list[tuple[Sample, Array]]
    """Each with the points of the island's front."""
    migrations: list[Migration]
    emigrants: list[Individual]
    population: Population | None


@dataclass(frozen=True)
class Answer:
    reports: list[Report]
    seconds: float


class Host:
    def __init__(self, archipelago: Archipelago, numbers: Sequence[int], state: State) -> None:
        self._archipelago = archipelago
        self._numbers = numbers
        self.islands: dict[int, Island] = {}
        self._origin: float | None = None
        self._start = (state.generation, state.seconds)
        self._kept = {n: state.populations[n] for n in numbers if n in state.populations}

    def warm_up(self) -> None:
        self._archipelago.warm_up()

    def __call__(self, epoch: Epoch) -> Answer:
        started = time.perf_counter()
        self._origin = self._origin or started - self._start[1]
        reports = [self._advance(number, epoch, self._origin) for number in self._numbers]
        return Answer(reports, time.perf_counter() - started)

    def _advance(self, number: int, epoch: Epoch, origin: float) -> Report:
        if number not in self.islands:
            kept = copy.deepcopy(self._kept.pop(number, None))
            self.islands[number] = Island(self._archipelago, number, kept, self._start[0])
        island = self.islands[number]
        island.expect(epoch.horizon)
        arrivals = epoch.arrivals.get(number)
        migrations = island.receive(arrivals) if arrivals else []
        samples = []
        for generation in epoch.sample_at:
            island.evolve_to(generation)
            samples.append(island.sample(time.perf_counter() - origin))
        island.evolve_to(epoch.until)
        emigrants = island.emigrants() if epoch.emigrate else []
        offspring, converged_at = island.population.offspring, island.converged_at
        elite, kept = island.elite(), copy.deepcopy(island.population) if epoch.keep else None
        return Report(number, offspring, converged_at, elite, samples, migrations, emigrants, kept)
