"""Loading one vehicle, supply by supply."""

from typing import NamedTuple

import numpy as np

from problems.jit.decorators import step
from problems.mcvrp.genes import place_of, product_of
from problems.mcvrp.kernel_tables import SLACK, Tables
from problems.population import Array

_ROOM, _COMPARTMENTS = range(2)


class Hold(NamedTuple):
    loads: Array
    """By product."""
    used: Array
    """The room and the number of compartments that are taken."""


def empty_hold(tables: Tables) -> Hold:
    return Hold(np.zeros(tables.quantities.shape[1]), np.zeros(2))


@step
def unload(hold: Hold) -> None:
    hold.loads[:] = 0.0
    hold.used[:] = 0.0


@step
def has_compartment(tables: Tables, hold: Hold, gene: int) -> bool:
    """Whether a compartment for the supply is open, or can still be opened."""
    return bool(hold.used[_COMPARTMENTS] + _opens(tables, hold, gene) <= tables.compartments)


@step
def has_room(tables: Tables, hold: Hold, gene: int) -> bool:
    return bool(hold.used[_ROOM] + _growth(tables, hold, gene) <= tables.capacity)


@step
def load(tables: Tables, hold: Hold, gene: int) -> None:
    hold.used[_ROOM] += _growth(tables, hold, gene)
    hold.used[_COMPARTMENTS] += _opens(tables, hold, gene)
    hold.loads[product_of(gene)] += _quantity(tables, gene)


@step
def load_tour(tables: Tables, hold: Hold, tour: Array) -> bool:
    """Load an empty vehicle with a whole tour, and say whether that fits."""
    unload(hold)
    for gene in tour:
        load(tables, hold, gene)
    room, compartments = hold.used[_ROOM], hold.used[_COMPARTMENTS]
    return bool(room <= tables.capacity and compartments <= tables.compartments)


@step
def _quantity(tables: Tables, gene: int) -> float:
    return float(tables.quantities[place_of(gene), product_of(gene)])


@step
def _opens(tables: Tables, hold: Hold, gene: int) -> bool:
    return bool(hold.loads[product_of(gene)] == 0 and _quantity(tables, gene) > 0)


@step
def _growth(tables: Tables, hold: Hold, gene: int) -> float:
    """By how much the supply's compartment must grow."""
    if not tables.stepped:
        return _quantity(tables, gene)
    before = hold.loads[product_of(gene)]
    after = before + _quantity(tables, gene)
    return float(np.ceil(after * (1 - SLACK)) - np.ceil(before * (1 - SLACK)))
