"""Disjoint sets, as a forest in which each element names its parent."""

from problems.jit.decorators import inlined
from problems.population import Array


@inlined
def root_of(parents: Array, element: int) -> int:
    while parents[element] != element:
        parents[element] = parents[parents[element]]
        element = parents[element]
    return element
