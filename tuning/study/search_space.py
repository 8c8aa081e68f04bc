"""The parameters and island settings that a study searches."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, Self, get_args

from islands import Archipelago, Search
from islands.settings import Emigrants, Replacement, Topology
from problems import InputError, TuningChoice
from problems.errors import unknown
from tuning.records import Point
from tuning.study.ranges import Choice, Dimension, Span, parse_dimension

_MAX_CORNERS = 512


@dataclass(frozen=True)
class Space:
    dimensions: Mapping[str, Dimension]

    @classmethod
    def of(cls, default: Archipelago, search: Search, vary: Mapping[str, Any]) -> Self:
        """`search` holds the user's settings, and `default` is built from them."""
        model = default.problem.algorithm(str(default.search.algorithm)).parameter_class
        usual: dict[str, Dimension] = {}
        for name, declared in (ranges := model.tuning_ranges()).items():
            if isinstance(declared, TuningChoice):
                usual[name] = Choice(model.choices(name))
            else:
                number = int if model.model_fields[name].annotation is int else float
                usual[name] = Span(
                    number(declared.low), number(declared.high), declared.log, number is int
                )
        usual |= _island_ranges(default)

        given = {*search.parameters, *search.model_fields_set}
        vary = vary or {
            n: None for n, declared in ranges.items() if declared.by_default and n not in given
        }
        if not vary:
            raise InputError(
                "Every parameter that a study would search has been given a value. "
                f"Leave one out, or name one to vary: {', '.join(usual)}."
            )
        fields = Search.model_fields | model.model_fields
        dimensions = {}
        for name, wanted in vary.items():
            try:
                if name not in usual:
                    raise InputError(unknown("parameter to vary", name, usual))
                if name in given:
                    raise InputError(f"The parameter {name} is both set and varied. Drop one.")
                dimensions[name] = parse_dimension(
                    name, usual[name], fields[name].annotation, wanted
                )
            except InputError as error:
                raise error.within("", "vary", name) from None
        return cls({name: dimensions[name] for name in usual if name in dimensions})

    def corners(self) -> list[Point]:
        """The corners of the space, or a uniform sample of them if there are very many."""
        return list(
            self._sample([d.extremes for d in self.dimensions.values()], _MAX_CORNERS, seed=0)
        )

    def contains(self, values: Mapping[str, Any]) -> bool:
        return all(values[name] in dimension for name, dimension in self.dimensions.items())

    def at(self, shares: Sequence[float]) -> Point:
        """A point of the unit cube, scaled to the ranges."""
        pairs = zip(self.dimensions.items(), shares, strict=True)
        return {name: dimension.at(share) for (name, dimension), share in pairs}

    @property
    def size(self) -> float:
        """How many points there are; infinite if a parameter takes fractions."""
        return math.prod(dimension.size for dimension in self.dimensions.values())

    @property
    def is_listed(self) -> bool:
        return all(isinstance(dimension, Choice) for dimension in self.dimensions.values())

    def grid(self, points: int, seed: int) -> Iterator[Point]:
        """Points in random order from the coarsest even grid that has enough; at most `size`."""
        spans = [d for d in self.dimensions.values() if isinstance(d, Span)]
        choices = math.prod(d.size for d in self.dimensions.values() if isinstance(d, Choice))
        for per_side in count(max(1, int((points / choices) ** (1 / max(len(spans), 1))))):
            axes = [dimension.levels(per_side) for dimension in self.dimensions.values()]
            if math.prod(map(len, axes)) >= min(points, self.size):
                break
        return self._sample(axes, points, seed)

    def _sample(self, axes: Sequence[Sequence[Any]], points: int, seed: int) -> Iterator[Point]:
        cells = math.prod(map(len, axes))
        for cell in random.Random(seed).sample(range(cells), min(points, cells)):
            point = {}
            for name, levels in zip(self.dimensions, axes, strict=True):
                cell, level = divmod(cell, len(levels))
                point[name] = levels[level]
            yield point


def _island_ranges(default: Archipelago) -> dict[str, Dimension]:
    smallest = min(algorithm.max_migrants for algorithm in default.algorithms)
    interval = default.interval
    return {
        "islands": Span(2, 8, log=False, whole=True),
        "topology": Choice(tuple(name for name in get_args(Topology) if name != "edges")),
        "migration_interval": Span(max(1, interval // 10), 4 * interval, log=True, whole=True),
        "migration_lag": Span(0, 3, log=False, whole=True),
        "migrants": Span(1, max(2, min(8, smallest // 2)), log=False, whole=True),
        "emigrants": Choice(get_args(Emigrants)),
        "replacement": Choice(get_args(Replacement)),
    }
