"""The genetic algorithm of Jih, Chen and Hsu."""

import math
from typing import NamedTuple

import numpy as np

from problems.contract import Algorithm
from problems.jit.decorators import kernel, step
from problems.jit.rng import chance, next_bits, random_state, shuffle, two_distinct
from problems.pareto import archive_of, copy_row, remember
from problems.population import Array, Population, Rows
from problems.routing.selection import choose_couples
from problems.sv_pdptw.genes import GENE
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.kernel_tables import Tables, drive, tables_of
from problems.sv_pdptw.paper.operators import (
    adjust,
    merge_cross_1,
    merge_cross_2,
    order_crossover,
    uniform_order_crossover,
)
from problems.sv_pdptw.paper.parameters import PaperParameters

_OX, _UOX, _MX1, _MX2 = range(4)


class _Rules(NamedTuple):
    """The parameters that a generation needs, in a form that Numba can take."""

    crossover: int
    ranks: Array
    """Each stop's place in the global precedence vector."""
    crossover_rate: float
    mutation_rate: float
    tournament: int
    search_travel_weight: float
    search_waiting_weight: float
    overload_penalty: float
    lateness_penalty: float
    stop_variation: float


class _Generation(NamedTuple):
    rows: Rows
    fitness: Array


class _Scratch(NamedTuple):
    couples: Array
    bits: Array
    taken: Array
    stops: Array
    places: Array


class PaperAlgorithm(Algorithm[SvPdptwInstance, PaperParameters]):
    summary = "the genetic algorithm of Jih, Chen and Hsu"
    parameter_class = PaperParameters
    default_generations = 2_000
    default_interval = 20

    @property
    def size(self) -> int:
        return self.parameters.population

    @property
    def stops_itself(self) -> bool:
        return self.parameters.stop_variation > 0

    def create(self, seed: np.random.SeedSequence) -> Population:
        stops = np.arange(1, 2 * self.instance.requests + 1, dtype=GENE)
        population = Population(
            genes=np.tile(stops, (self.size, 1)),
            objectives=np.empty((self.size, 1)),
            violation=np.empty(self.size),
            random_state=random_state(seed),
        )
        _create(
            tables_of(self.instance),
            self._rules,
            _Generation(population.rows, np.empty(self.size)),
            _scratch(*population.genes.shape),
            population.random_state,
        )
        population.archive = archive_of(population, 1)
        return population

    def evolve(self, population: Population, generations: int) -> None:
        size = len(population.genes)
        if population.converged_at is None:
            assert population.archive is not None
            bred, converged = _evolve(
                tables_of(self.instance),
                self._rules,
                _Generation(population.rows, np.empty(size)),
                _Generation(Rows(*map(np.empty_like, population.rows)), np.empty(size)),
                population.archive,
                _scratch(*population.genes.shape),
                generations,
                population.random_state,
            )
            population.offspring += bred * size
            if converged:
                population.converged_at = population.generation + bred
        population.generation += generations

    @property
    def _rules(self) -> _Rules:
        given = self.parameters
        precedence = np.argsort(tables_of(self.instance).earliest, kind="stable")
        return _Rules(
            crossover=PaperParameters.choices("crossover").index(given.crossover),
            ranks=np.argsort(precedence),
            crossover_rate=float(given.crossover_rate),
            mutation_rate=float(given.mutation_rate),
            tournament=given.tournament,
            search_travel_weight=float(given.search_travel_weight),
            search_waiting_weight=float(given.search_waiting_weight),
            overload_penalty=float(given.overload_penalty),
            lateness_penalty=float(given.lateness_penalty),
            stop_variation=float(given.stop_variation),
        )


def _scratch(size: int, length: int) -> _Scratch:
    return _Scratch(
        couples=np.empty((size, 2), np.intp),
        bits=np.empty(length, np.bool_),
        taken=np.empty(length + 1, np.bool_),
        stops=np.zeros(length + 1, GENE),
        places=np.empty((2, length + 1), GENE),
    )


@kernel
def _create(
    tables: Tables, rules: _Rules, first: _Generation, scratch: _Scratch, rng: Array
) -> None:
    for row in range(len(first.fitness)):
        shuffle(rng, first.rows.genes[row])
        adjust(first.rows.genes[row], scratch.places[0])
        _evaluate(tables, rules, first, row)


@kernel
def _evolve(
    tables: Tables,
    rules: _Rules,
    home: _Generation,
    spare: _Generation,
    archive: Rows,
    scratch: _Scratch,
    generations: int,
    rng: Array,
) -> tuple[int, bool]:
    """Algorithm 1. Return the generations bred, and whether the last met the stopping rule."""
    for row in range(len(home.fitness)):  # Any of them may be a migrant.
        _evaluate(tables, rules, home, row)
        remember(archive, home.rows, row)
    parents, children = home, spare
    bred, converged = 0, False
    while bred < generations and not converged:
        _breed(tables, rules, parents, children, archive, scratch, rng)
        parents, children = children, parents
        bred += 1
        converged = rules.stop_variation > 0 and _is_uniform(parents.fitness, rules.stop_variation)
    if bred % 2:
        for row in range(len(home.fitness)):
            copy_row(spare.rows, row, home.rows, row)
    return bred, converged


@step
def _breed(
    tables: Tables,
    rules: _Rules,
    parents: _Generation,
    children: _Generation,
    archive: Rows,
    scratch: _Scratch,
    rng: Array,
) -> None:
    """Make one generation. OX and UOX give a couple two children, the merge crossovers one."""
    size = len(children.fitness)
    brood = 2 if rules.crossover in (_OX, _UOX) else 1
    couples = scratch.couples[: (size + brood - 1) // brood]
    choose_couples(parents.fitness, rules.tournament, couples, rng)
    for number in range(len(couples)):
        couple, eldest = couples[number], number * brood
        routes = children.rows.genes[eldest : eldest + brood]
        crossed = chance(rng, rules.crossover_rate)
        if crossed:
            genes = parents.rows.genes
            _cross(rules, genes[couple[0]], genes[couple[1]], routes, scratch, rng)
        for sibling in range(len(routes)):
            route, row = routes[sibling], eldest + sibling
            if not crossed:
                copy_row(parents.rows, couple[sibling], children.rows, row)
                children.fitness[row] = parents.fitness[couple[sibling]]
            mutated = chance(rng, rules.mutation_rate)
            if mutated:
                one, other = two_distinct(rng, len(route))
                route[one], route[other] = route[other], route[one]
            if crossed or mutated:
                adjust(route, scratch.places[0])
                _evaluate(tables, rules, children, row)
                remember(archive, children.rows, row)


@step
def _cross(
    rules: _Rules, first: Array, second: Array, routes: Array, scratch: _Scratch, rng: Array
) -> None:
    """Fill `routes` with children. An odd population has room for only one of its last two."""
    bits, taken, stops = scratch.bits, scratch.taken, scratch.stops
    if rules.crossover == _OX:
        start, end = two_distinct(rng, len(first) + 1)
        order_crossover(second, first, start, end, routes[0], taken)
        if len(routes) == 2:
            order_crossover(first, second, start, end, routes[1], taken)
    elif rules.crossover == _UOX:
        _draw_bits(bits, rng)
        uniform_order_crossover(first, second, bits, True, routes[0], taken, stops)
        if len(routes) == 2:
            uniform_order_crossover(second, first, bits, False, routes[1], taken, stops)
    elif rules.crossover == _MX1:
        merge_cross_1(first, second, rules.ranks, routes[0], stops, scratch.places)
    else:
        merge_cross_2(first, second, rules.ranks, routes[0], taken)


@step
def _draw_bits(bits: Array, rng: Array) -> None:
    for start in range(0, len(bits), 64):
        word = np.int64(next_bits(rng))
        for place in range(start, min(start + 64, len(bits))):
            bits[place] = (word >> (place - start)) & 1


@kernel
def _evaluate(tables: Tables, rules: _Rules, generation: _Generation, row: int) -> None:
    """Selection sees only the fitness of equation (5); the user sees only the cost."""
    rows = generation.rows
    travel, waiting, overload, lateness = drive(tables, rows.genes[row])
    rows.objectives[row, 0] = tables.travel_weight * travel + tables.waiting_weight * waiting
    rows.violation[row] = overload + lateness
    generation.fitness[row] = (
        rules.search_travel_weight * travel
        + rules.search_waiting_weight * waiting
        + rules.overload_penalty * overload
        + rules.lateness_penalty * lateness
    )


@step
def _is_uniform(fitness: Array, variation: float) -> bool:
    total = squares = 0.0
    for value in fitness:
        total += value
    mean = total / len(fitness)
    for value in fitness:
        squares += (value - mean) ** 2
    return math.sqrt(squares / len(fitness)) <= variation * mean
