"""What the steps of one search share: its parameters, its progress and its scratch space."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from problems.lrp.genes import GENE
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Individuals, allocate_individuals
from problems.lrp.paper.sorting import Sorter, allocate_sorter
from problems.population import Array


class Criterion(IntEnum):
    """What solutions are compared by."""

    COST = 0
    RATIO = 1
    """Cost per customer or meal served."""
    FRONT = 2


class KernelParameters(NamedTuple):
    """The parameters, in a form that Numba can take."""

    facility_crossover: float
    route_crossover: float
    facility_reproduction: float
    reproduction_decay: float
    displacement: float
    customer_swap: float
    mutation_growth: float
    tolerance: float
    tolerance_decay: float
    greedy_start: float
    routes_given: int
    three_opt_interval: int
    patience: int
    two_point_crossover: float
    bit_flip: float
    penalty: float
    population: int
    offspring: int
    """New solutions in a generation."""
    compounding: bool
    """Whether each generation divides the previous tolerance, rather than the first."""
    binary: bool
    fitness: Criterion
    """What selection follows."""


PROGRESS = np.dtype(
    [
        ("tolerance", "f8"),  # The first generation's, unless `compounding` is set.
        ("penalty", "f8"),  # For a unit of violation.
        ("least_violation", "f8"),
        ("best_score", "f8"),
        ("stalled", "i8"),  # Generations since those two last improved.
    ]
)


class SearchState(NamedTuple):
    """The individuals of a search, and its scratch space."""

    individuals: Individuals
    slots: Array
    """The current solutions' rows in `individuals`, then the new ones', then free ones."""
    fingerprints: Array
    """A hash table of fingerprints."""
    sorter: Sorter
    depots: Array
    """A number per depot."""
    lists: Array
    """Three rows of a number per customer."""
    tour: Array
    """Room for one route in 3-opt, with its depot at both ends."""


def allocate_state(tables: Tables, params: KernelParameters) -> SearchState:
    slots, customers = params.population + params.offspring + 1, len(tables.customers)
    return SearchState(
        individuals=allocate_individuals(tables, slots),
        slots=np.arange(slots, dtype=np.int64),
        fingerprints=np.zeros(4 << slots.bit_length(), np.uint64),
        sorter=allocate_sorter(max(slots, customers)),
        depots=np.empty(len(tables.depots), np.int64),
        lists=np.empty((3, customers), np.int64),
        tour=np.empty(customers + 2, GENE),
    )
