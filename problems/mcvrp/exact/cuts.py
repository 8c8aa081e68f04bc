"""Finding the subtour and capacity constraints that a solution of the model breaks."""

from collections.abc import Iterator

import numpy as np

from problems.mcvrp.exact.model import Model
from problems.mcvrp.genes import DEPOT
from problems.population import Array

_NOTICEABLE = 0.01


def add_cuts(model: Model, values: Array) -> bool:
    """Say whether there were any. For whole numbers, no subtour is missed."""
    flows, visits = model.flows(values), values[model.z]
    subtours = {
        (inside.tobytes(), anchor): inside
        for flow, visited in zip(flows, visits, strict=True)
        for inside, anchor in _subtours(flow, visited)
    }
    for (_, anchor), inside in subtours.items():
        model.forbid_subtour(inside, anchor)
    crowded = {inside.tobytes(): (inside, need) for inside, need in _crowded(model, flows.sum(0))}
    for inside, need in crowded.values():
        model.require_vehicles(inside, need)
    return bool(subtours or crowded)


def _subtours(flow: Array, visited: Array) -> Iterator[tuple[Array, int]]:
    """Sets in which one vehicle visits a customer more than it enters them."""
    for seed in (np.flatnonzero(visited[1:] > _NOTICEABLE) + 1).tolist():
        sets, entries = _grow(flow, seed)
        shortfalls = (sets * visited).max(axis=1) - entries
        if shortfalls.max() > _NOTICEABLE:
            inside = sets[shortfalls.round(6).argmax()]
            yield inside, int((inside * visited).argmax())


def _crowded(model: Model, flow: Array) -> Iterator[tuple[Array, int]]:
    """Sets that fewer vehicles enter than their supplies need."""
    vehicle, quantities = model.instance.vehicle, model.instance.quantities[model.places]
    for seed in range(1, len(flow)):
        sets, entries = _grow(flow, seed)
        needs = np.array([vehicle.fewest_for(loads) for loads in (sets @ quantities).tolist()])
        if (shortfalls := needs - entries).max() > _NOTICEABLE:
            yield sets[shortfalls.argmax()], int(needs[shortfalls.argmax()])


def _grow(flow: Array, seed: int) -> tuple[Array, Array]:
    """Grow a set by the customer most tied to it. Return its stages and the entries to each."""
    sets = np.zeros((len(flow) - 1, len(flow)), bool)
    ties, node = np.zeros(len(flow)), seed
    ties[DEPOT] = -np.inf
    for stage in range(len(sets)):
        sets[stage:, node] = True
        ties += flow[node]
        ties[node] = -np.inf
        node = int(ties.argmax())
    return sets, ((sets @ flow) * ~sets).sum(axis=1) / 2
