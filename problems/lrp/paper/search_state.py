"""What the steps of one search share: its rules, its progress and its working space."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from problems.lrp.genes import GENE
from problems.lrp.kernel_tables import Tables
from problems.lrp.paper.representation import Plans, allocate_plans
from problems.lrp.paper.sorting import Sorter, allocate_sorter
from problems.population import Array


class Aim(IntEnum):
    COST = 0
    RATIO = 1
    """Cost over what is served."""
    FRONT = 2


class Rules(NamedTuple):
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
    brood: int
    """New solutions in a generation."""
    compounding: bool
    """Whether each generation divides the previous tolerance, rather than the first."""
    binary: bool
    fitness: Aim
    """What selection follows."""
    goal: Aim
    """What the archive keeps."""


PROGRESS = np.dtype(
    [
        ("tolerance", "f8"),  # The first, unless the rules are compounding.
        ("penalty", "f8"),  # For a unit of violation.
        ("least_violation", "f8"),
        ("best_score", "f8"),
        ("stalled", "i8"),  # Generations since those two last improved.
    ]
)


class Pool(NamedTuple):
    """The plans of a search, and its working space."""

    plans: Plans
    slots: Array
    """The current solutions' rows in `plans`, then the new ones', then free ones."""
    known: Array
    """A hash table of fingerprints."""
    sorter: Sorter
    depots: Array
    """A number per depot."""
    lists: Array
    """Three rows of a number per customer."""
    ring: Array


def allocate_pool(tables: Tables, rules: Rules) -> Pool:
    slots, customers = rules.population + rules.brood + 1, len(tables.customers)
    return Pool(
        plans=allocate_plans(tables, slots),
        slots=np.arange(slots, dtype=np.int64),
        known=np.zeros(4 << slots.bit_length(), np.uint64),
        sorter=allocate_sorter(max(slots, customers)),
        depots=np.empty(len(tables.depots), np.int64),
        lists=np.empty((3, customers), np.int64),
        ring=np.empty(customers + 2, GENE),
    )
