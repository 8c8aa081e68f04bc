"""The route sheet of a solution: a row for each place that each vehicle visits, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

from problems.solution import Solution

START, RETURN, UNSERVED = "start", "return", "unserved"
BREAK, RELOAD = "break", "reload"
"""The actions of the rows that are not visits to a customer."""


@dataclass(frozen=True, kw_only=True)
class Call:
    """A row of a route sheet. A field that is None or empty is left out of the sheet."""

    id: str
    action: str
    point: tuple[float, float] | None = None
    """x and y, or longitude and latitude."""
    distance: float | None = None
    """The distance from the previous row's place."""
    times: Mapping[str, float] = field(default_factory=dict)
    """Times by name, such as arrival and departure."""
    quantity: float | None = None
    load: float | None = None
    """The load on the vehicle when it leaves."""
    details: Mapping[str, Any] = field(default_factory=dict)
    remarks: Mapping[str, str] = field(default_factory=dict)
    """The cells of the user's own columns, copied from the input table."""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    routes: Sequence[Sequence[Call]]
    """The rows of each route. The first row is its depot."""
    vehicles: Sequence[tuple[str, str]] | None = None
    """The name and the type of each route's vehicle, in a problem whose vehicles differ."""
    unserved: Sequence[Call] = ()
    depots: Sequence[str] = ()
    """The ids of all the instance's depots. Empty if a solution chooses its own depot locations."""
    on_earth: bool = False
    clock: bool = False
    """Whether times are minutes after midnight."""

    @classmethod
    def of(cls, solution: Solution) -> Self:
        """A basic sheet that uses only what the solution states, and nothing from the instance."""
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
    """Format a time as HH:MM. On the next day, the hours continue from 24."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours:02}:{rest:02}"
