"""The search on a large instance. Its population is two plans: the best, and the current one."""

import math
from collections.abc import Sequence

import numpy as np

from problems.decomposition import Contribution, Decomposition, Division
from problems.jit.rng import random_state
from problems.population import Population, Rows
from problems.routing.memetic.decomposition.capacitated_part import anneal_capacitated
from problems.routing.memetic.decomposition.chains import chain_count, continued
from problems.routing.memetic.decomposition.concatenation import concatenated
from problems.routing.memetic.decomposition.construction import first_plan, with_details
from problems.routing.memetic.decomposition.division import OverlappingDivision, PlanDivision
from problems.routing.memetic.decomposition.general_part import anneal_general
from problems.routing.memetic.decomposition.groups import has_groups
from problems.routing.memetic.decomposition.layout import EFFORT_PER_STOP, layout_of
from problems.routing.memetic.decomposition.locations import relocated
from problems.routing.memetic.decomposition.memory import BEST, CURRENT, ROWS, Memory
from problems.routing.memetic.decomposition.part_tasks import Annealing, PartResult, PartTask
from problems.routing.memetic.decomposition.plan import Plan, ranking_key
from problems.routing.memetic.decomposition.schedule import (
    COOLING,
    FLEET,
    REHEATING,
    Span,
    annealing_of,
    cooling_start,
    phase_at,
)
from problems.routing.memetic.decomposition.warm_up import warm_up
from problems.routing.memetic.formulation import Formulation
from problems.routing.memetic.genetic.schedule import GENERATION
from problems.routing.memetic.method import Method
from problems.routing.memetic.model import ROUTES, UNSERVED
from problems.routing.memetic.parameters import Settings
from problems.routing.memetic.rules import VEHICLE_TYPES

_SHORTEST_EPOCH, _LONGEST_EPOCH = 10, 500
_RELOCATIONS = 10
"""How often in the schedule the depots of the whole plan are chosen again."""


class DecomposedSearch(Method, Decomposition):
    @property
    def size(self) -> int:
        return ROWS

    def create(self, seed: np.random.SeedSequence) -> Population:
        plan = first_plan(self.formulation, self.settings, np.random.default_rng(seed))
        return self._population_of(plan, seed)

    def warm_up(self) -> Population:
        plan = warm_up(self.formulation, self.settings)
        return self._population_of(plan, np.random.SeedSequence(0))

    def evolve(self, population: Population, generations: int) -> None:
        """Work alone. An epoch is done as a whole as soon as its first generation is due."""
        self.receive_migrants(population)
        until, interval = population.generation + generations, self.default_interval(1)
        while (start := int(self.memory_of(population).progress["generation"][0])) < until:
            left = self.horizon(population) - start
            population.generation = start
            division = self.divide(population, 1, left if 0 < left < interval else interval)
            division.join([self.improve(task) for task in division.tasks])
        population.generation = until

    def receive_migrants(self, population: Population) -> None:
        """Continue from a migrant if it is better than the best plan so far."""
        memory, arrived = self.memory_of(population), self.migrant_rows(population)
        for row in (row for row in arrived if not population.violation[row]):
            plan = Plan.from_row(self.formulation, self.to_engine(population.genes[row]))
            plan = with_details(plan, self.settings, np.random.default_rng(population.random_state))
            if memory.is_beaten_by(plan):
                memory.continue_from(plan)
        if arrived:
            self.show(population)

    def default_interval(self, islands: int) -> int:
        """About the time in which the islands can anneal every part once."""
        effort = len(self.formulation.stops) * EFFORT_PER_STOP[COOLING] / islands
        generations = min(max(effort / GENERATION, _SHORTEST_EPOCH), _LONGEST_EPOCH)
        return math.ceil(generations * self.settings.effort)

    def divide(self, population: Population, islands: int, generations: int) -> Division:
        self.receive_migrants(population)
        return _Epoch(self, population, islands, generations)

    def improve(self, task: Sequence[PartTask]) -> list[PartResult]:
        return [anneal_part(self.formulation, self.settings, each) for each in task]

    def memory_of(self, population: Population) -> Memory:
        if "plans" not in population.memory:
            self._upgrade(population)
        return Memory(*(population.memory[name] for name in Memory._fields))

    def show(self, population: Population) -> None:
        rows = self._rows_of(self.memory_of(population))
        population.genes, population.objectives, population.violation = rows
        population.memory["shown"] = population.genes.copy()

    def _population_of(self, plan: Plan, seed: np.random.SeedSequence) -> Population:
        memory = Memory.starting_with(plan)
        rows = self._rows_of(memory)
        arrays = memory._asdict() | {"shown": rows.genes.copy()}
        return Population(*rows, random_state(seed), memory=arrays)

    def _rows_of(self, memory: Memory) -> Rows:
        violation = memory.objectives[:, UNSERVED]
        return self.to_problem(Rows(memory.plans, memory.objectives, violation))

    def _upgrade(self, population: Population) -> None:
        """Release 0.1.0 searched every instance with a population. Go on from its best solution."""
        best = population.memory["pool.rows.genes"][-1]
        memory = Memory.starting_with(Plan.from_row(self.formulation, best))
        memory.progress["spent"] = population.memory["course"]["progress"]
        memory.progress["generation"] = population.generation
        population.memory, population.archive = memory._asdict(), None
        self.show(population)


def anneal_part(formulation: Formulation, settings: Settings, task: PartTask) -> PartResult:
    is_plain = task.part.sizes.sum() == len(task.part.stops) and not task.annealing.relocating
    is_plain &= not settings.removal_rule.address
    anneal = anneal_capacitated if is_plain and formulation.is_capacitated else anneal_general
    return anneal(formulation, settings, task)


class _Epoch(Division):
    def __init__(
        self, search: DecomposedSearch, population: Population, islands: int, generations: int
    ) -> None:
        self._search, self._population = search, population
        self._memory = memory = search.memory_of(population)
        formulation, start = search.formulation, population.generation
        rng = np.random.default_rng([*population.random_state.tolist(), start])
        self._progress = progress = memory.progress.copy()[0]
        first, left = float(progress["spent"]), max(search.horizon(population) - start, generations)
        if first >= 1 and left > start:  # A finished search has got a much larger budget.
            first = 0.0
        is_complete = not memory.objectives[BEST, UNSERVED]
        if is_complete and memory.objectives[BEST, ROUTES] <= 1:
            first = max(first, cooling_start(formulation))
        last, phase = first + (1 - first) * generations / left, phase_at(first, formulation)
        progress["spent"], progress["generation"] = last, start + generations

        plans = self._plans(phase, islands)
        teams, budget = (
            np.array_split(range(islands), len(plans)),
            (start + left) * islands / len(plans),
        )
        span = Span(first, last, generations * GENERATION, budget * GENERATION, is_complete)
        annealing = annealing_of(span, formulation, search.settings, rng)
        if int(first * _RELOCATIONS) < int(last * _RELOCATIONS) and formulation.assigns_depots:
            plans = [relocated(plan, rng) for plan in plans]
        self._divisions = [
            self._divide(plan, len(team), phase, annealing, rng)
            for plan, team in zip(plans, teams, strict=True)
        ]
        self.tasks = [task for division in self._divisions for task in division.tasks]

    def join(self, results: Sequence[Sequence[PartResult]]) -> list[Contribution]:
        plans, contributions = [], list[Contribution]()
        for division in self._divisions:
            plan, own = division.join(results[len(contributions) :][: len(division.tasks)])
            plans.append(plan)
            contributions += own
        plans.sort(key=lambda plan: ranking_key(plan.formulation, plan.objectives))
        self._progress["moves"] += sum(each.moves for own in results for each in own)
        self._memory.progress[0] = self._progress
        self._memory.continue_from(plans[0])
        self._population.memory["chains"] = np.array([plan.row() for plan in plans[1:]])
        self._search.show(self._population)
        self._population.generation = int(self._progress["generation"])
        self._population.offspring += sum(map(len, results))
        columns = list(self._search.columns)
        return [each._replace(savings=each.savings[columns]) for each in contributions]

    def _plans(self, phase: int, islands: int) -> list[Plan]:
        """The plan from which each chain goes on."""
        memory, formulation = self._memory, self._search.formulation
        rows = memory.plans[_row_to_continue(memory, phase)], *memory.chains
        plans = [Plan.from_row(formulation, row) for row in rows]
        if not len(plans[0].missing):
            memory.history["absences"] = 0
        if phase == FLEET:
            return [plans[0] if formulation.has(VEHICLE_TYPES) else concatenated(plans[0])]
        count = chain_count(plans[0], islands) if phase == COOLING else 1
        return continued(plans, count, crossover=self._search.settings.partition > 0)

    def _divide(
        self, plan: Plan, islands: int, phase: int, annealing: Annealing, rng: np.random.Generator
    ) -> PlanDivision:
        settings = self._search.settings
        layout = layout_of(plan, islands, phase, annealing, settings.effort, rng)
        is_whole = has_groups(plan) and plan.sizes.max() <= layout.longest
        overlaps = (
            is_whole
            and not annealing.relocating
            and phase == REHEATING
            and settings.partition > rng.random()
        )
        kind = OverlappingDivision if overlaps else PlanDivision
        return kind(plan, self._memory.history, layout, islands, annealing, rng)


def _row_to_continue(memory: Memory, phase: int) -> int:
    best, current = memory.objectives
    if phase != FLEET and current[UNSERVED] > best[UNSERVED]:
        # An attempt to save a vehicle has failed. Other parts may have saved some meanwhile.
        return CURRENT if current[ROUTES] + 1 < best[ROUTES] else BEST
    return BEST if phase == REHEATING and not best[UNSERVED] else CURRENT
