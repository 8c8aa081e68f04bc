"""Finding the subtour and capacity constraints that a solution of the model violates."""

from collections.abc import Iterator

import numpy as np

from problems.mcvrp.exact.model import MipModel
from problems.mcvrp.genes import DEPOT
from problems.population import Array

_MIN_VIOLATION = 0.01


def add_cuts(model: MipModel, values: Array) -> bool:
    """Add violated cuts, and say whether there were any. Integer subtours are never missed."""
    flows, visits = model.flows(values), values[model.z]
    subtours = {
        (inside.tobytes(), reference): inside
        for flow, visited in zip(flows, visits, strict=True)
        for inside, reference in _subtours(flow, visited)
    }
    for (_, reference), inside in subtours.items():
        model.forbid_subtour(inside, reference)
    overloaded = {
        inside.tobytes(): (inside, need) for inside, need in _capacity_cuts(model, flows.sum(0))
    }
    for inside, need in overloaded.values():
        model.require_vehicles(inside, need)
    return bool(subtours or overloaded)


def _subtours(flow: Array, visited: Array) -> Iterator[tuple[Array, int]]:
    """Sets in which one vehicle visits a customer more than it enters them."""
    for seed in (np.flatnonzero(visited[1:] > _MIN_VIOLATION) + 1).tolist():
        sets, entries = _grow(flow, seed)
        shortfalls = (sets * visited).max(axis=1) - entries
        if shortfalls.max() > _MIN_VIOLATION:
            inside = sets[shortfalls.round(6).argmax()]
            yield inside, int((inside * visited).argmax())


def _capacity_cuts(model: MipModel, flow: Array) -> Iterator[tuple[Array, int]]:
    """Sets that fewer vehicles enter than their supplies need."""
    vehicle, quantities = model.instance.vehicle, model.instance.quantities[model.places]
    for seed in range(1, len(flow)):
        sets, entries = _grow(flow, seed)
        needs = np.array([vehicle.fewest_for(loads) for loads in (sets @ quantities).tolist()])
        if (shortfalls := needs - entries).max() > _MIN_VIOLATION:
            yield sets[shortfalls.argmax()], int(needs[shortfalls.argmax()])


def _grow(flow: Array, seed: int) -> tuple[Array, Array]:
    """Grow a set by the customer with the most flow to it. Return each stage and its inflow."""
    sets = np.zeros((len(flow) - 1, len(flow)), bool)
    flow_to_set, node = np.zeros(len(flow)), seed
    flow_to_set[DEPOT] = -np.inf
    for stage in range(len(sets)):
        sets[stage:, node] = True
        flow_to_set += flow[node]
        flow_to_set[node] = -np.inf
        node = int(flow_to_set.argmax())
    return sets, ((sets @ flow) * ~sets).sum(axis=1) / 2
