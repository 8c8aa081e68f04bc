"""Proving that one vehicle cannot serve the requests, though it could serve each alone."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from problems.errors import InputError, refuse_all
from problems.parsing.line_reader import show
from problems.population import Array
from problems.sv_pdptw.arrival_bounds import latest_with_slack
from problems.sv_pdptw.completion_bounds import CompletionBounds, completion_bounds
from problems.sv_pdptw.instance import SvPdptwInstance
from problems.sv_pdptw.kernel_tables import tables_of

_MAX_REQUESTS = 1500
"""With more, this test would take seconds and gigabytes before the settings are even checked."""

# Orders of one request's pickup (0) and delivery (1), and the other's (2 and 3).
_IN_TURN = ((0, 1, 2, 3), (2, 3, 0, 1))
_TOGETHER = ((0, 2, 1, 3), (0, 2, 3, 1), (2, 0, 1, 3), (2, 0, 3, 1))


def refuse_conflicts(path: Path, instance: SvPdptwInstance) -> None:
    """Raise `InputError` for two requests that exclude each other, or for too much work."""
    if instance.requests > _MAX_REQUESTS:
        return
    completion = completion_bounds(instance)
    remedy = "Widen the windows or remove requests. For a fleet, use the problem md-pdptw."
    refuse_all(f"{path}: {each}\n{remedy}" for each in _PairCheck(instance, completion).conflicts())
    if cause := _excess_workload(instance, completion):
        raise InputError(f"{path}: {cause}\n{remedy}")


def _excess_workload(instance: SvPdptwInstance, completion: CompletionBounds) -> str | None:
    tables, stops = tables_of(instance), completion.by_urgency
    travel, service = completion.shortest_leg_to[stops].cumsum(), tables.service[stops].cumsum()
    start, deadlines = tables.earliest[0], completion.leave_by[stops]
    if not (late := start + travel + service > deadlines).any():
        return None
    last, time = late.argmax(), instance.file.atlas.time
    return (
        f"one vehicle cannot do all the work. It starts at {time(start)}, and by "
        f"{time(round(deadlines[last], 6))} it must have served {last + 1} stops, of which "
        f'"{instance.file.ids[instance.nodes[stops[last]]]}" is the least urgent. '
        f"They take {service[last]:.8g} of service and at least {travel[last]:.8g} of travel."
    )


class _PairCheck:
    """Tests whether two requests alone can be served in any order, at the quickest travel times."""

    def __init__(self, instance: SvPdptwInstance, completion: CompletionBounds) -> None:
        self.file, self.nodes, self.requests = instance.file, instance.nodes, instance.requests
        self.tables = tables_of(instance)
        self.quickest = completion.quickest
        self.latest = latest_with_slack(self.tables)

    def conflicts(self) -> Iterator[str]:
        for one in range(1, self.requests):
            yield from (self._explain(one, other) for other in self._excluded_by(one).tolist())

    def _excluded_by(self, one: int) -> Array:
        """The later requests that cannot share the vehicle with this one."""
        others = np.arange(one + 1, self.requests + 1)
        for order in (*_IN_TURN, *_TOGETHER):
            fails = self._overloaded(one, others) & (order in _TOGETHER)
            for stop, arrival in self._arrivals(one, others, order):
                fails |= arrival > self.latest[stop]
            others = others[fails]
        return others

    def _explain(self, one: int, other: int) -> str:
        file, time, overloaded = self.file, self.file.atlas.time, self._overloaded(one, other)
        first, second = (file.request(*file.pairs[request - 1]) for request in (one, other))
        lines = [f"one vehicle cannot serve both the request {first} and the request {second}."]
        for order in _IN_TURN if overloaded else (*_IN_TURN, *_TOGETHER):
            visits = list(self._arrivals(one, other, order))
            names = ", ".join(file.ids[self.nodes[stop]] for stop, _ in visits)
            node, arrival = next((self.nodes[s], at) for s, at in visits if at > self.latest[s])
            reached, closes = time(float(arrival)), time(float(file.latest[node]))
            lines.append(
                f'  In the order {names} it reaches "{file.ids[node]}" at {reached} at the '
                f"earliest, and the window there closes at {closes}."
            )
        if overloaded:
            loads = " and ".join(map(show, self.tables.demands[[one, other]]))
            lines.append(
                f"  Their loads {loads} together exceed the capacity {show(file.capacity)}."
            )
        return "\n".join(lines)

    def _overloaded(self, one: int, others: Array | int) -> Array:
        over: Array = self.tables.demands[one] + self.tables.demands[others] > self.tables.capacity
        return over

    def _arrivals(
        self, one: int, others: Array | int, order: Sequence[int]
    ) -> Iterator[tuple[Array | int, Array]]:
        stops = (one, one + self.requests, others, others + self.requests)
        here: Array | int = 0
        time = self.tables.earliest[0]
        for stop in (stops[index] for index in order):
            arrival = time + self.quickest[here, stop]
            yield stop, arrival
            time = np.maximum(arrival, self.tables.earliest[stop]) + self.tables.service[stop]
            here = stop
