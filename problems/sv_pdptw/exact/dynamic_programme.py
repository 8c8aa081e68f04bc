"""The optimal route by dynamic programming, in sweeps with an ever wider beam.

A sweep builds routes stop by stop, and keeps a limited number of labels at each length. It proves
optimality if it drops no label that might lead to a better route. Otherwise it gives an incumbent
route, which prunes the next sweep and is the answer if a limit is reached.
"""

import math
import time
from collections.abc import Callable
from copy import copy
from typing import Self

import numpy as np

from problems.exact import Ending, ExactMethod, ExactParameters, Proof
from problems.population import Array
from problems.sv_pdptw.completion_bounds import completion_bounds
from problems.sv_pdptw.exact.labels import FULL, NONE, Layer, SweepSettings, empty_layer, extend
from problems.sv_pdptw.genes import GENE
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.kernel_tables import drive, tables_of

_FIRST_WIDTH = 8
_WIDENING = 4
_STEPS_PER_CHECK = 2_000_000
"""Steps between two checks of the time limit: some hundredths of a second."""
_MIN_GAIN = 1e-12
"""A route that is cheaper by less than this share is not better: it differs only by rounding."""
_OVERHEAD_BYTES = 40
"""Bytes per label for the hash table, and for choosing the labels to keep."""
_MAX_LABELS = 2**30


class DynamicProgramme(ExactMethod[SvPdptwInstance, ExactParameters]):
    summary = "dynamic programming over the sets of visited stops, pruned by the time windows"

    def warm_up(self) -> None:
        search = _BeamSearch(self.instance, math.inf, math.inf, lambda: False)
        search.next_layer(
            search.root(), SweepSettings(-math.inf, rank_by_time=True), room=1, spare=math.inf
        )
        drive(search.tables, np.empty(0, GENE))

    def solve(self, time_limit: float, interrupted: Callable[[], bool] = lambda: False) -> Proof:
        deadline = time.monotonic() + time_limit
        search = _BeamSearch(
            self.instance, self.parameters.memory_limit * 1e6, deadline, interrupted
        )
        # Where waiting costs more than travel, few labels dominate and the bounds are weak.
        # The soonest end of any route is far easier to find, and tightens them.
        time_search = search.with_equal_weights() if search.prefers_travel else None
        width = _FIRST_WIDTH
        try:
            while search.is_open:
                if time_search and time_search.is_open:
                    time_search.sweep(width)
                    search.tighten_with(time_search)
                if search.is_open:
                    search.sweep(width)
                width *= _WIDENING
        except _LimitError as limit:
            return search.proof(limit.ending)
        except MemoryError:  # The machine has less free memory than the limit allows.
            return search.proof("memory")
        return search.proof("infeasible" if search.route is None else "optimal")


class _LimitError(Exception):
    def __init__(self, ending: Ending) -> None:
        self.ending = ending


class _BeamSearch:
    """The best route so far with its cost, and the best lower bound."""

    def __init__(
        self,
        instance: SvPdptwInstance,
        memory: float,
        deadline: float,
        interrupted: Callable[[], bool],
    ) -> None:
        self.tables, self.completion = tables_of(instance), completion_bounds(instance)
        self.stops = 2 * instance.requests
        matrices = 1 if self.completion.quickest is self.tables.travel else 2
        self.memory = memory - matrices * self.tables.travel.nbytes
        self.deadline, self.interrupted = deadline, interrupted
        self.route: Array | None = None
        self.cost, self.bound = math.inf, 0.0

    @property
    def is_open(self) -> bool:
        return self.bound < self.cost

    @property
    def prefers_travel(self) -> bool:
        return 0 < self.tables.travel_weight < self.tables.waiting_weight

    def with_equal_weights(self) -> Self:
        """The same search with equal weights, under which the cheapest route ends soonest."""
        time_search = copy(self)
        time_search.tables = self.tables._replace(travel_weight=1.0, waiting_weight=1.0)
        return time_search

    def tighten_with(self, time_search: Self) -> None:
        if time_search.route is not None:
            self._update_best(time_search.route)
        end = self.tables.earliest[0] + self.tables.service.sum() + time_search.bound
        self.completion = self.completion._replace(
            soonest_end=max(self.completion.soonest_end, float(end))
        )
        self._raise_bound(self.tables.travel_weight * time_search.bound)

    def proof(self, ending: Ending) -> Proof:
        if self.route is None:
            return Proof(ending, bound=None if ending == "infeasible" else self.bound)
        return Proof(ending, self.route, np.array([self.cost]), self.bound)

    def root(self) -> Layer:
        layer = Layer(*map(np.zeros_like, empty_layer(1, self.stops)))
        layer.labels["time"] = self.tables.earliest[0]
        return layer

    def sweep(self, width: int) -> None:
        settings = SweepSettings(self.cost * (1 - _MIN_GAIN), rank_by_time=self.route is None)
        layer, made, dropped_bound = self.root(), 1, math.inf
        history: list[tuple[Array, Array]] = []
        spare = self.memory
        while len(history) < self.stops and len(layer.labels):
            layer = self.next_layer(layer, settings, 2 * made + self.stops, spare)
            made = len(layer.labels)
            layer, bound = _keep_best(layer, width)
            dropped_bound = min(dropped_bound, bound)
            history.append((layer.labels["last"].copy(), layer.labels["parent"].copy()))
            spare -= sum(column.nbytes for column in history[-1])
        if len(layer.labels):
            self._update_best(_backtrack(history, int(layer.labels["bound"].argmin())))
        self._raise_bound(dropped_bound)

    def next_layer(self, parents: Layer, settings: SweepSettings, room: int, spare: float) -> Layer:
        """Extend all labels. If `room` is too small, start again with more."""
        held = sum(array.nbytes for array in parents)
        # The labels that are kept are copied, so they briefly need twice the memory.
        per_label = 2 * held // len(parents.labels) + _OVERHEAD_BYTES
        most = int(min((spare - held) / per_label, _MAX_LABELS))
        while most > 0:
            room = min(room, most)
            if (children := self._extended(parents, settings, room)) is not None:
                return children
            if room == most:
                break
            room *= 4
        raise _LimitError("memory")

    def _extended(self, parents: Layer, settings: SweepSettings, room: int) -> Layer | None:
        children = empty_layer(room, self.stops)
        buckets = np.full(1 << room.bit_length(), NONE, np.int32)
        remaining = np.empty(self.stops, np.intp)
        parent = count = 0
        while parent < len(parents.labels):
            if self.interrupted():
                raise _LimitError("interrupted")
            if time.monotonic() >= self.deadline:
                raise _LimitError("time")
            parent, count = extend(
                self.tables,
                self.completion,
                settings,
                parents,
                parent,
                children,
                count,
                buckets,
                remaining,
                _STEPS_PER_CHECK,
            )
            if count == FULL:
                return None
        return Layer(children.labels[:count], children.visited[:count])

    def _update_best(self, route: Array) -> None:
        travel, waiting, _, _ = drive(self.tables, route)
        cost = self.tables.travel_weight * travel + self.tables.waiting_weight * waiting
        if cost < self.cost:
            self.route, self.cost = route, cost

    def _raise_bound(self, bound: float) -> None:
        self.bound = min(max(self.bound, bound), self.cost)


def _keep_best(layer: Layer, width: int) -> tuple[Layer, float]:
    """The undominated labels, up to `width` of them by rank, and the least bound of the others."""
    ranks = layer.labels["rank"]
    kept, bound = np.isfinite(ranks), math.inf
    if np.count_nonzero(kept) > width:
        # Ties go by position, since the order that `partition` leaves depends on the processor.
        edge = np.partition(ranks, width)[width]
        chosen = ranks < edge
        chosen[np.flatnonzero(ranks == edge)[: width - np.count_nonzero(chosen)]] = True
        kept, bound = chosen, float(layer.labels["bound"][kept & ~chosen].min())
    places = np.flatnonzero(kept)
    return Layer(layer.labels.take(places), layer.visited.take(places, axis=0)), bound


def _backtrack(history: list[tuple[Array, Array]], label: int) -> Array:
    stops = []
    for lasts, parents in reversed(history):
        stops.append(lasts[label])
        label = parents[label]
    return np.array(stops[::-1], GENE)
