"""One population, with its own algorithm and random numbers."""

import math
from collections.abc import Sequence

import numpy as np

from islands.archipelago import Archipelago
from islands.elite import Elite, elite_rows, feasible_points, hypervolume
from islands.individuals import Individual, ranking, rows_of
from islands.migration.buffer import Arrival
from islands.migration.replacement import Harbour
from islands.migration.selection import choose_emigrants
from islands.records import Migration, Sample
from islands.seeds import Stream, generator_for, seed_for
from problems import Array, Population


class Island:
    def __init__(
        self,
        archipelago: Archipelago,
        number: int,
        population: Population | None = None,
        generation: int = 0,
    ) -> None:
        self.number = number
        self._search = archipelago.search
        self._goal = archipelago.goal
        self._describe = archipelago.problem.traits
        self._algorithm = archipelago.algorithms[number]
        self._tempo = archipelago.tempo(number)
        self.generation = generation
        """Of the search. The population counts those of its own algorithm."""
        self.population = population or self._algorithm.create(
            seed_for(self._search.seed, Stream.EVOLUTION, number)
        )
        if population is None and archipelago.founders:
            rng = generator_for(self._search.seed, Stream.REPLACEMENT, number, 0)
            harbour = Harbour("worst", self.population, self._goal, self._describe, rng)
            for founder in archipelago.founders:
                harbour.offer(founder)

    @property
    def converged_at(self) -> int | None:
        own = self.population.converged_at
        return None if own is None else math.ceil(own / self._tempo)

    def expect(self, horizon: int | None) -> None:
        self.population.horizon = horizon and math.ceil(horizon * self._tempo)

    def evolve_to(self, generation: int) -> None:
        self.generation = max(self.generation, generation)
        if due := math.ceil(self.generation * self._tempo) - self.population.generation:
            self._algorithm.evolve(self.population, due)

    def elite(self) -> Elite:
        return Elite.of(self.population.with_archive(), self._goal)

    def sample(self, seconds: float) -> tuple[Sample, Array]:
        """Also return the points of the island's front, to measure the merged front by."""
        population, rows = self.population, self.population.with_archive()
        chosen = elite_rows(rows, self._goal)
        front = feasible_points(rows, chosen)
        keys = self._goal.keys(rows.objectives)[:, 0]
        # An infeasible individual's objectives can be lower than any that is possible.
        values = keys[np.flatnonzero(population.violation == 0)]
        values = values if len(values) else keys[chosen[:1]]
        traits = self._describe(rows.genes)
        differences = traits[: len(population.genes)] != traits[chosen[0]]
        sample = Sample(
            island=self.number,
            generation=self.generation,
            seconds=seconds,
            offspring=population.offspring,
            best=float(keys[chosen[0]]),
            # Rounding would put the mean of equal values a hair outside them.
            mean=float(min(max(values.mean(), values.min()), values.max())),
            worst=float(values.max()),
            diversity=np.count_nonzero(differences) / max(differences.size, 1),
            violation=float(rows.violation[chosen[0]]),
            hypervolume=hypervolume([front], self._goal),
        )
        return sample, front

    def emigrants(self) -> list[Individual]:
        search, generation = self._search, self.generation
        rng = generator_for(search.seed, Stream.EMIGRATION, self.number, generation)
        return choose_emigrants(
            search.emigrants, search.migrants, self.population, self._goal, self._describe, rng
        )

    def receive(self, arrivals: Sequence[Arrival]) -> list[Migration]:
        search, generation = self._search, self.generation
        rng = generator_for(search.seed, Stream.REPLACEMENT, self.number, generation)
        harbour = Harbour(search.replacement, self.population, self._goal, self._describe, rng)
        _, objectives, violation = rows_of(arrival.migrant for arrival in arrivals)
        log = []
        for place in ranking(objectives, violation, self._goal):
            source, sent, migrant = arrivals[place]
            outcome, resident = harbour.offer(migrant)
            log.append(
                Migration(
                    generation=generation,
                    sent=sent,
                    source=source,
                    destination=self.number,
                    objective=migrant.value,
                    admitted=outcome == "admitted",
                    outcome=outcome,
                    replaced=resident.value if resident else None,
                )
            )
        return log
