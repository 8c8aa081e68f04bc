"""A solution as drivers and planners read it: each vehicle's calls, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from problems.solution import Solution

START, RETURN, UNSERVED = "start", "return", "unserved"
"""The actions of the rows that are no visits."""


@dataclass(frozen=True, kw_only=True)
class Call:
    """A row of a route sheet. What is None or empty is left out."""

    id: str
    action: str
    point: tuple[float, float] | None = None
    """x and y, or longitude and latitude."""
    distance: float | None = None
    """From the call before."""
    times: Mapping[str, float] = field(default_factory=dict)
    """Such as arrival and departure."""
    quantity: float | None = None
    load: float | None = None
    """On board afterwards."""
    details: Mapping[str, Any] = field(default_factory=dict)
    remarks: Mapping[str, str] = field(default_factory=dict)
    """The user's own columns."""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    routes: Sequence[Sequence[Call]]
    """Each begins at its depot."""
    unserved: Sequence[Call] = ()
    depots: Sequence[str] = ()
    """The ids of all the instance's depots; none if a solution places its own."""
    on_earth: bool = False
    clock: bool = False
    """Whether times are minutes after midnight."""

    @classmethod
    def of(cls, solution: Solution) -> Self:
        """From what the solution itself states."""
        points = {depot.id: depot.point for depot in solution.depots}
        routes = [
            [
                Call(id=route.depot, action=START, point=points.get(route.depot)),
                *(Call(id=s.id, action="visit", details=s.model_extra or {}) for s in route.stops),
            ]
            for route in solution.routes
        ]
        return cls(routes=routes)


def clock_text(minutes: float) -> str:
    """To the minute. The hours of the next day go on from 24."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02}:{rest:02}"
