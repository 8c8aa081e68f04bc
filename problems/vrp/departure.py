"""The departure, and the places of the breaks, that make a route's duration least.

A label stands for one choice of windows and breaks up to some point on the route. A vehicle that
leaves at t, which must not be after `latest`, passes that point at max(t + busy, clock).
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from problems.routing.checks import exceeds
from problems.vrp.instance import Break, Window


class Task(NamedTuple):
    """A leg, and what is done at its end."""

    travel: float
    windows: Sequence[Window]
    service: float


class Departure(NamedTuple):
    time: float
    breaks: dict[int, int]
    """For each break that is taken, the task on whose leg it is."""


class _Label(NamedTuple):
    busy: float
    clock: float
    earliest: float
    latest: float
    taken: Any = None
    """A linked list of the breaks and their tasks."""

    def then(self, window: Window, length: float) -> "_Label | None":
        if exceeds(self.clock, window.latest):
            return None
        return self._replace(
            busy=self.busy + length,
            clock=max(self.clock, window.earliest) + length,
            latest=min(self.latest, window.latest - self.busy),
        )

    @property
    def departure(self) -> float:
        return max(self.earliest, min(self.latest, self.clock - self.busy))


def best_departure(
    opening: float,
    tasks: Sequence[Task],
    breaks: Sequence[Break],
    may_take: Callable[[int, int | None], bool],
) -> Departure | None:
    """None if no timetable keeps all windows.

    `may_take` says whether a break may be on a task's leg or, for None, off duty.
    """
    labels: list[list[_Label]] = [[] for _ in range(len(breaks) + 1)]
    for done in range(len(breaks) + 1):
        labels[done].append(_Label(0.0, opening, opening, math.inf))
        if done == len(breaks) or breaks[done].always or not may_take(done, None):
            break
        opening = max(opening, breaks[done].windows[0].earliest + breaks[done].length)
    for number, task in enumerate(tasks):
        reached: list[list[_Label]] = [[] for _ in labels]
        for done, own in enumerate(labels):
            for label in own:
                for now_done, arrived in _arrivals(label, done, number, task, breaks, may_take):
                    served = (arrived.then(window, task.service) for window in task.windows)
                    reached[now_done] += filter(None, served)
        labels = [_undominated(own) for own in reached]

    finished: list[_Label] = []
    for done, own in enumerate(labels):
        if all(not breaks[k].always and may_take(k, None) for k in range(done, len(breaks))):
            limit = min((each.windows[-1].latest for each in breaks[done:]), default=math.inf)
            finished += filter(None, (label.then(Window(0, limit), 0) for label in own))
    if not finished:
        return None
    best = min(finished, key=lambda one: (max(one.busy, one.clock - one.departure), one.departure))
    taken, link = {}, best.taken
    while link:
        done, taken[done], link = link
    return Departure(best.departure, taken)


def _arrivals(
    label: _Label,
    done: int,
    number: int,
    task: Task,
    breaks: Sequence[Break],
    may_take: Callable[[int, int | None], bool],
) -> Iterator[tuple[int, _Label]]:
    """The ways to the end of a leg. A driver who waits for a break's window drives on meanwhile."""
    rested, unbroken = [label], label.clock + task.travel
    while rested:
        for each in rested:
            yield done, each._replace(busy=each.busy + task.travel, clock=max(each.clock, unbroken))
        if done == len(breaks) or not may_take(done, number):
            return
        rest = breaks[done]
        after = (each.then(window, rest.length) for each in rested for window in rest.windows)
        rested = _undominated([e._replace(taken=(done, number, e.taken)) for e in after if e])
        done, unbroken = done + 1, unbroken + rest.length


def _undominated(labels: list[_Label]) -> list[_Label]:
    kept: list[_Label] = []
    for label in sorted(labels, key=lambda each: (each.clock, each.busy, -each.latest)):
        if not any(other.busy <= label.busy and other.latest >= label.latest for other in kept):
            kept.append(label)
    return kept
