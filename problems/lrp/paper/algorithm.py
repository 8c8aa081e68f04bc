"""The genetic algorithm of Yildiz, Johnson and Roehrig (section 3.5)."""

import math
from typing import Any, TypeVar

import numpy as np

from problems.contract import Algorithm
from problems.errors import InputError
from problems.jit.decorators import inner, kernel, view
from problems.jit.rng import chance, random_state
from problems.lrp.genes import GENE, GENES_PER_CUSTOMER
from problems.lrp.instance import LrpInstance
from problems.lrp.kernel_tables import Tables, tables_of
from problems.lrp.paper.breeding import BIT_FLIP, CUSTOMER_SWAP, DISPLACEMENT, breed, is_new, mutate
from problems.lrp.paper.construction import allocating_start, greedy_start
from problems.lrp.paper.parameters import PaperParameters
from problems.lrp.paper.representation import plan_at, read_row, write_row
from problems.lrp.paper.search_state import PROGRESS, Aim, Pool, Rules, allocate_pool
from problems.lrp.paper.survival import note_progress, rank, record, select, write_figures
from problems.lrp.paper.three_opt import improve_routes
from problems.population import Array, Population, Rows

MAX_FRONT = 500
MAX_STOPS = 50_000_000
"""Of all the solutions in a generation together, which then take up to 3 GB."""
_EXHAUSTED = 100
"""Copies in a row, after which the starting heuristics are taken to have nothing else to give."""

InstanceT = TypeVar("InstanceT", bound=LrpInstance)
ParametersT = TypeVar("ParametersT", bound=PaperParameters)


class PaperAlgorithm(Algorithm[InstanceT, ParametersT]):
    summary = "the genetic algorithm of Yildiz, Johnson and Roehrig, as run on benchmarks"
    parameter_class = PaperParameters
    default_generations = 20_000
    default_interval = 50

    def __init__(self, instance: InstanceT, parameters: ParametersT) -> None:
        super().__init__(instance, parameters)
        most = int(MAX_STOPS / len(instance.ids) / (1 + parameters.children))
        if parameters.population > most:
            raise InputError(
                f"A population of {parameters.population:,} needs too much memory with "
                f"{len(instance.ids):,} customers. Set population to {most:,} or less."
            )

    @property
    def size(self) -> int:
        return self.parameters.population

    @property
    def stops_itself(self) -> bool:
        return self.parameters.patience > 0

    @property
    def tables(self) -> Tables:
        return tables_of(self.instance)

    @property
    def aims(self) -> tuple[Aim, Aim]:
        """The fitness that drives the search, and the goal by which its result is kept."""
        return Aim.COST, Aim.COST

    @property
    def rules(self) -> Rules:
        given = self.parameters
        values: dict[str, Any] = dict(given) | {
            "brood": math.ceil(given.children * given.population),
            "compounding": given.tolerance_from == "previous",
            "binary": given.representation == "binary",
            "fitness": self.aims[0],
            "goal": self.aims[1],
        }
        return Rules(*(values[name] for name in Rules._fields))

    def create(self, seed: np.random.SeedSequence) -> Population:
        tables, rules = self.tables, self.rules
        # With a row to spare, a front has room for every number of customers served.
        kept = min(len(tables.customers) + 1, MAX_FRONT) + 1 if rules.goal == Aim.FRONT else 1
        population = Population(
            *_unused_rows(tables, self.size),
            random_state=random_state(seed),
            memory={"progress": np.zeros(1, PROGRESS), "own": np.zeros(self.size, np.uint64)},
            archive=_unused_rows(tables, kept),
        )
        _create(*self._arguments(population))
        return population

    def evolve(self, population: Population, generations: int) -> None:
        if population.converged_at is None:
            first, last = population.generation + 1, population.generation + generations
            children, stopped_at = _evolve(first, last, *self._arguments(population))
            population.offspring += children
            population.converged_at = stopped_at or None
        population.generation += generations

    def _arguments(self, population: Population) -> tuple[Any, ...]:
        tables, rules = self.tables, self.rules
        return (
            tables,
            rules,
            population.memory["progress"],
            allocate_pool(tables, rules),
            population.rows,
            population.memory["own"],
            population.archive,
            _unused_rows(tables, 1),
            population.random_state,
        )


def _unused_rows(tables: Tables, count: int) -> Rows:
    return Rows(
        np.zeros((count, GENES_PER_CUSTOMER * len(tables.customers)), GENE),
        np.zeros((count, 2 if tables.optional else 1)),
        np.full(count, math.inf),
    )


@kernel
def _create(
    tables: Tables,
    rules: Rules,
    memory: Array,
    pool: Pool,
    rows: Rows,
    own: Array,
    archive: Rows,
    draft: Rows,
    rng: Array,
) -> None:
    """Steps 1 to 3. Copies are taken only once the heuristics have run out of other solutions."""
    progress, size, count, misses = memory[0], rules.population, 0, 0
    while count < size:
        plan = plan_at(pool.plans, pool.slots[count])
        if chance(rng, rules.greedy_start):
            greedy_start(tables, plan, pool.depots, pool.lists[0], rng)
        else:
            allocating_start(tables, plan, pool.depots, pool.lists[0], pool.lists[1], rng)
        if misses < _EXHAUSTED:
            novel = plan.tally.routes > 0 and is_new(pool.known, plan.tally.fingerprint)
            misses = 0 if novel else misses + 1
        if misses in (0, _EXHAUSTED):
            record(tables, rules.goal, plan, archive, draft)
            count += 1
    if rules.three_opt_interval:
        _optimise_routes(tables, rules, pool, size, archive, draft)

    rank(tables, rules, progress, pool, size)
    best = pool.plans.tallies[pool.slots[0]]
    progress.tolerance = rules.tolerance * best.cost
    progress.penalty = rules.penalty * best.cost / max(best.stops, 1)
    progress.least_violation = progress.best_score = math.inf
    _write_rows(pool, size, rows, own)


@kernel
def _evolve(
    first: int,
    last: int,
    tables: Tables,
    rules: Rules,
    memory: Array,
    pool: Pool,
    rows: Rows,
    own: Array,
    archive: Rows,
    draft: Rows,
    rng: Array,
) -> tuple[int, int]:
    """Step 4. Return the children made, and the generation at which the search stopped, or 0."""
    if last < first:
        return 0, 0
    progress, living, children, stopped_at = memory[0], rules.population, 0, 0
    for row in range(living):
        plan = plan_at(pool.plans, pool.slots[row])
        read_row(tables, rows.genes[row], plan)
        if plan.tally.fingerprint != own[row]:  # A migrant.
            record(tables, rules.goal, plan, archive, draft)
    if first > 1:
        living = select(tables, rules, progress, pool, living)

    for t in range(first, last + 1):
        count = breed(tables, rules, pool, living, t, rng)
        children += count - living
        for slot in pool.slots[living:count]:
            record(tables, rules.goal, plan_at(pool.plans, slot), archive, draft)
        _mutate_all(tables, rules, progress, pool, count, t, archive, draft, rng)
        living = select(tables, rules, progress, pool, count)
        if rules.three_opt_interval and t % rules.three_opt_interval == 0:
            _optimise_routes(tables, rules, pool, living, archive, draft)
            living = select(tables, rules, progress, pool, living)
        note_progress(tables, rules, progress, pool, living)
        if progress.stalled == rules.patience > 0:
            progress.stalled, stopped_at = 0, t  # A migrant that revives it gets as long again.
            break
    _write_rows(pool, living, rows, own)
    return children, stopped_at


@view
def _mutate_all(
    tables: Tables,
    rules: Rules,
    progress: Any,
    pool: Pool,
    count: int,
    t: int,
    archive: Rows,
    draft: Rows,
    rng: Array,
) -> None:
    tolerance = progress.tolerance / t**rules.tolerance_decay
    if rules.compounding:
        progress.tolerance = tolerance
    growth, slots = t**rules.mutation_growth, pool.slots
    chances = (rules.displacement * growth, rules.customer_swap * growth, rules.bit_flip * growth)
    mutations = (
        range(BIT_FLIP, BIT_FLIP + 1) if rules.binary else range(DISPLACEMENT, CUSTOMER_SWAP + 1)
    )
    for place in range(count):
        for mutation in mutations:
            if chance(rng, chances[mutation]) and mutate(
                tables, rules, progress, pool, slots[place], mutation, tolerance, rng
            ):
                slots[place], slots[-1] = slots[-1], slots[place]
                record(tables, rules.goal, plan_at(pool.plans, slots[place]), archive, draft)


@view
def _optimise_routes(
    tables: Tables, rules: Rules, pool: Pool, count: int, archive: Rows, draft: Rows
) -> None:
    slots = pool.slots
    for place in range(count):
        plan, improved = plan_at(pool.plans, slots[place]), plan_at(pool.plans, slots[-1])
        improve_routes(tables, plan, improved, pool.ring)
        if improved.tally.violation <= plan.tally.violation:
            slots[place], slots[-1] = slots[-1], slots[place]
            record(tables, rules.goal, improved, archive, draft)


@inner
def _write_rows(pool: Pool, living: int, rows: Rows, own: Array) -> None:
    """A front that is smaller than the population is repeated to fill the rows."""
    for row in range(len(own)):
        plan = plan_at(pool.plans, pool.slots[row % living])
        write_row(plan, rows.genes[row])
        write_figures(plan, rows, row)
        own[row] = plan.tally.fingerprint
