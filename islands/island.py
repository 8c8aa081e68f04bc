"""An island: one population, with its own algorithm and random numbers."""

import copy
import math
import time
from collections.abc import Sequence

import numpy as np

from islands.archipelago import Archipelago
from islands.elite import Elite, elite_rows, feasible_points, hypervolume
from islands.individuals import Individual, ranking, rows_of
from islands.messages import Epoch, IslandReport
from islands.migration.buffer import Arrival
from islands.migration.replacement import ReplacementPolicy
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
        """Create a new population, or continue with the `population` of a checkpoint."""
        self.number = number
        self._search = archipelago.search
        self._goal = archipelago.goal
        self._traits_of = archipelago.problem.traits
        self._algorithm = archipelago.algorithms[number]
        self._generation_ratio = archipelago.tempo(number)
        self.generation = generation
        """The search's generation. `population.generation` counts those of this algorithm."""
        self.population = population or self._algorithm.create(
            seed_for(self._search.seed, Stream.EVOLUTION, number)
        )
        if population is None and archipelago.founders:
            rng = generator_for(self._search.seed, Stream.REPLACEMENT, number, 0)
            policy = ReplacementPolicy("worst", self.population, self._goal, self._traits_of, rng)
            for individual in archipelago.founders:
                policy.admit(individual)
        self._algorithm.receive_migrants(self.population)

    def run_epoch(self, epoch: Epoch, clock_origin: float) -> IslandReport:
        """Receive migrants, evolve, and choose emigrants.

        `clock_origin` is the value of `time.perf_counter` at second 0 of the search.
        """
        self.set_horizon(epoch.horizon)
        arrivals = epoch.arrivals.get(self.number)
        migrations = self._receive_migrants(arrivals) if arrivals else []
        samples = []
        for generation in epoch.sample_at:
            self.evolve_to(generation)
            samples.append(self.sample(time.perf_counter() - clock_origin))
        self.evolve_to(epoch.until)
        return IslandReport(
            island=self.number,
            offspring=self.population.offspring,
            converged_at=self.converged_at,
            elite=self.elite(),
            samples=samples,
            migrations=migrations,
            emigrants=self._choose_emigrants() if epoch.emigrate else [],
            population=copy.deepcopy(self.population) if epoch.checkpoint else None,
        )

    def set_horizon(self, horizon: int | None) -> None:
        """Tell the algorithm at which generation the search is expected to end."""
        self.population.horizon = horizon and math.ceil(horizon * self._generation_ratio)

    def evolve_to(self, generation: int) -> None:
        self.generation = max(self.generation, generation)
        own_generation = math.ceil(self.generation * self._generation_ratio)
        if missing := own_generation - self.population.generation:
            self._algorithm.evolve(self.population, missing)

    @property
    def converged_at(self) -> int | None:
        """The search's generation at which the algorithm met its own stopping rule, if it has."""
        own = self.population.converged_at
        return None if own is None else math.ceil(own / self._generation_ratio)

    def elite(self) -> Elite:
        return Elite.of(self.population.with_archive(), self._goal)

    def best_standing(self) -> tuple[float, float]:
        """The violation and the value of the best individual. This copies no genes."""
        parts = [rows for rows in (self.population.rows, self.population.archive) if rows]
        violation = np.concatenate([rows.violation for rows in parts])
        values = self._goal.keys(np.concatenate([rows.objectives for rows in parts]))[:, 0]
        least = violation.min()
        return float(least), float(values[violation == least].min())

    def _receive_migrants(self, arrivals: Sequence[Arrival]) -> list[Migration]:
        search, generation, goal = self._search, self.generation, self._goal
        rng = generator_for(search.seed, Stream.REPLACEMENT, self.number, generation)
        policy = ReplacementPolicy(search.replacement, self.population, goal, self._traits_of, rng)
        _, objectives, violation = rows_of(arrival.migrant for arrival in arrivals)
        log, after = [], self.best_standing()
        for index in ranking(objectives, violation, goal):
            source, sent, migrant = arrivals[index]
            before = after
            outcome, replaced = policy.admit(migrant)
            if outcome == "admitted":
                self._algorithm.receive_migrants(self.population)
                after = self.best_standing()
            log.append(
                Migration(
                    generation=generation,
                    sent=sent,
                    source=source,
                    destination=self.number,
                    objective=migrant.value,
                    admitted=outcome == "admitted",
                    outcome=outcome,
                    replaced=replaced.value if replaced else None,
                    gain=None if goal.is_front or before[0] else before[1] - after[1],
                )
            )
        return log

    def sample(self, seconds: float) -> tuple[Sample, Array]:
        """Also return the points of the island's front, for the hypervolume of all islands."""
        population, rows = self.population, self.population.with_archive()
        chosen = elite_rows(rows, self._goal)
        front = feasible_points(rows, chosen)
        keys = self._goal.keys(rows.objectives)[:, 0]
        # An infeasible individual's objectives can be lower than any feasible one's.
        values = keys[np.flatnonzero(population.violation == 0)]
        values = values if len(values) else keys[chosen[:1]]
        traits = self._traits_of(rows.genes)
        differences = traits[: len(population.genes)] != traits[chosen[0]]
        sample = Sample(
            island=self.number,
            generation=self.generation,
            seconds=seconds,
            offspring=population.offspring,
            best=float(keys[chosen[0]]),
            # Rounding could put the mean of equal values just outside their range.
            mean=float(min(max(values.mean(), values.min()), values.max())),
            worst=float(values.max()),
            diversity=np.count_nonzero(differences) / max(differences.size, 1),
            violation=float(rows.violation[chosen[0]]),
            hypervolume=hypervolume([front], self._goal),
        )
        return sample, front

    def _choose_emigrants(self) -> list[Individual]:
        search = self._search
        rng = generator_for(search.seed, Stream.EMIGRATION, self.number, self.generation)
        return choose_emigrants(
            search.emigrants, search.migrants, self.population, self._goal, self._traits_of, rng
        )
