"""Loading one vehicle, supply by supply."""

from typing import NamedTuple

import numpy as np

from problems.jit.decorators import step
from problems.mcvrp.genes import place_of, product_of
from problems.mcvrp.kernel_tables import SLACK, Tables
from problems.population import Array

_ROOM, _COMPARTMENTS = range(2)


class Loading(NamedTuple):
    loads: Array
    """By product."""
    used: Array
    """The room and the number of compartments that are taken."""


def empty_loading(tables: Tables) -> Loading:
    return Loading(np.zeros(tables.quantities.shape[1]), np.zeros(2))


@step
def unload(loading: Loading) -> None:
    loading.loads[:] = 0.0
    loading.used[:] = 0.0


@step
def has_compartment(tables: Tables, loading: Loading, gene: int) -> bool:
    """Whether a compartment for the supply is open, or can still be opened."""
    return bool(loading.used[_COMPARTMENTS] + _opens(tables, loading, gene) <= tables.compartments)


@step
def has_room(tables: Tables, loading: Loading, gene: int) -> bool:
    return bool(loading.used[_ROOM] + _growth(tables, loading, gene) <= tables.capacity)


@step
def load(tables: Tables, loading: Loading, gene: int) -> None:
    loading.used[_ROOM] += _growth(tables, loading, gene)
    loading.used[_COMPARTMENTS] += _opens(tables, loading, gene)
    loading.loads[product_of(gene)] += _quantity(tables, gene)


@step
def load_tour(tables: Tables, loading: Loading, tour: Array) -> bool:
    """Load an empty vehicle with a whole tour, and say whether that fits."""
    unload(loading)
    for gene in tour:
        load(tables, loading, gene)
    room, compartments = loading.used[_ROOM], loading.used[_COMPARTMENTS]
    return bool(room <= tables.capacity and compartments <= tables.compartments)


@step
def _quantity(tables: Tables, gene: int) -> float:
    return float(tables.quantities[place_of(gene), product_of(gene)])


@step
def _opens(tables: Tables, loading: Loading, gene: int) -> bool:
    return bool(loading.loads[product_of(gene)] == 0 and _quantity(tables, gene) > 0)


@step
def _growth(tables: Tables, loading: Loading, gene: int) -> float:
    """By how much the supply's compartment must grow."""
    if not tables.stepped:
        return _quantity(tables, gene)
    before = loading.loads[product_of(gene)]
    after = before + _quantity(tables, gene)
    return float(np.ceil(after * (1 - SLACK)) - np.ceil(before * (1 - SLACK)))
