"""A stable merge sort for kernels, by three keys in turn."""

from typing import NamedTuple

import numpy as np

from problems.jit.decorators import inner
from problems.population import Array


class Sorter(NamedTuple):
    keys: Array
    """Three for each item."""
    spare: Array


def allocate_sorter(items: int) -> Sorter:
    return Sorter(np.empty((items, 3)), np.empty(items, np.int64))


@inner
def set_keys(sorter: Sorter, item: int, first: float, second: float, third: float) -> None:
    sorter.keys[item, 0], sorter.keys[item, 1], sorter.keys[item, 2] = first, second, third


@inner
def sort(sorter: Sorter, items: Array) -> None:
    keys, spare = sorter
    width = 1
    while width < len(items):
        for start in range(0, len(items) - width, 2 * width):
            middle, end = start + width, min(start + 2 * width, len(items))
            if not _before(keys, items[middle], items[middle - 1]):
                continue
            for position in range(start, middle):
                spare[position] = items[position]
            left, right = start, middle
            while left < middle:
                position = left + right - middle
                if right < end and _before(keys, items[right], spare[left]):
                    items[position] = items[right]
                    right += 1
                else:
                    items[position] = spare[left]
                    left += 1
        width *= 2


@inner
def _before(keys: Array, one: int, other: int) -> bool:
    for key in range(2):
        if keys[one, key] != keys[other, key]:
            return bool(keys[one, key] < keys[other, key])
    return bool(keys[one, 2] < keys[other, 2])
