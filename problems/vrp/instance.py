"""An instance of `vrp`. Every rule has a default under which it limits nothing.

A place is a row of `points` and of every matrix. Stops and depots may share a place. An amount has
a number for each of the instance's `loads`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from problems.contract import Instance
from problems.population import Array
from problems.routing.metric import Rounding
from problems.routing.travel import PLANE, Atlas

MAX_VRP_STOPS = 20_000
"""The search never cuts a route of `vrp`, so one very long route needs its whole matrix."""
MAX_LOADS, MAX_BREAKS = 32, 30
MAX_VEHICLE_STARTS = 5_000
"""The most pairs of a vehicle type and a depot that it may start from."""

Amount = tuple[float, ...]


class Window(NamedTuple):
    """Service must start within it. No time is negative."""

    earliest: float = 0.0
    latest: float = math.inf


ALWAYS = (Window(),)


@dataclass(frozen=True, kw_only=True, slots=True)
class VrpStop:
    id: str
    place: int
    delivery: Amount
    """What it receives: from the start of the trip, or from its partner."""
    pickup: Amount
    """What it gives: to be carried to the end of the trip, or to its partner."""
    partner: int | None = None
    """The other stop of a paired request. Both are on one route, or both are left out."""
    is_origin: bool = False
    """Whether it is the pickup of a paired request, which comes before the delivery."""
    is_backhaul: bool = False
    """Whether only other backhauls may follow it on its trip. It has no partner."""
    service: float = 0.0
    setup: float = 0.0
    """More service time, unless the vehicle comes from the same place."""
    windows: tuple[Window, ...] = ALWAYS
    """In order of time, and without overlap."""
    release: float = 0.0
    """Its trip starts no earlier: the departure, or the reload."""
    skills: frozenset[str] = frozenset()
    """What a vehicle must have to serve it."""
    vehicles: frozenset[str] | None = None
    """The ids of the vehicle types that may serve it. None allows all."""
    prize: float | None = None
    """What it costs to leave it out. In a request, both stops have a prize or neither has."""
    priority: int = 0
    """Counts only for a stop without a prize, where stops may be left unserved."""
    remarks: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True, slots=True)
class VrpDepot:
    """Anywhere that a vehicle starts, ends or reloads."""

    id: str
    place: int | None
    """None for a route that starts at its first stop."""
    window: Window = ALWAYS[0]
    """Routes leave after it opens. They end, and reloads start, before it closes."""
    cost: float = 0.0
    """Paid once, if any route starts here."""
    capacity: float = math.inf
    """A limit on the `bulk` of all stops on the routes that start here."""
    remarks: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_shared_freely(self) -> bool:
        """Whether routes from other depots may reload here."""
        return not self.cost and self.capacity == math.inf


@dataclass(frozen=True, kw_only=True, slots=True)
class Break:
    """It is taken between two visits, anywhere along the road."""

    id: str
    length: float
    windows: tuple[Window, ...] = ALWAYS
    always: bool = False
    """If false, a route needs none if it could be taken before leaving or after the end."""
    max_load: Amount | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Profile:
    """How far apart places are for some vehicle types, and how long the trip takes."""

    atlas: Atlas = PLANE
    costs: Array | None = None
    """A matrix that `distance_cost` applies to, in place of the distances."""


@dataclass(frozen=True, kw_only=True, slots=True)
class VehicleType:
    id: str
    count: float = math.inf
    capacities: Amount
    """A limit on each load, which may be infinite."""
    space: float = math.inf
    compartments: float = math.inf
    compartment_unit: float = 0.0
    """On a trip, each of the instance's `products` needs a compartment, which is a whole number of
    units if there is a unit. All compartments together fit into `space`."""
    starts: tuple[int, ...] = (0,)
    """The depots from which each of its routes may choose."""
    end: int | None = None
    """The depot at which it ends. None for the one that it started from."""
    returns: bool = True
    """If false, a route ends when its last stop is served."""
    shift: Window = ALWAYS[0]
    profile: int = 0
    pace: float = 1.0
    """A factor on the profile's travel times."""
    skills: frozenset[str] = frozenset()

    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    time_cost: float = 0.0
    """For each unit of the duration."""
    driving_cost: float = 0.0
    service_cost: float = 0.0
    """For each unit of travel time, and for each of service and setup at stops."""

    max_duration: float = math.inf
    """From the departure, which is put off as far as helps, to the end."""
    max_distance: float = math.inf
    max_driving: float = math.inf
    max_work: float = math.inf
    """A limit on travel, service and reloading, without waiting and breaks."""
    max_stops: float = math.inf

    breaks: tuple[Break, ...] = ()
    """In the order in which they are taken."""
    reload_depots: tuple[int, ...] = ()
    reload_time: float = 0.0
    max_reloads: float = math.inf
    """A reload lies between two stops. It ends a trip: pickups go off, and the next deliveries come
    on. The loads of paired requests stay on board."""
    remarks: Mapping[str, str] = field(default_factory=dict)

    def name_of(self, number: int) -> str:
        """The name of one of its vehicles, which count from 1."""
        return self.id if self.count == 1 else f"{self.id}-{number}"

    def may_serve(self, stop: VrpStop) -> bool:
        return stop.skills <= self.skills and (stop.vehicles is None or self.id in stop.vehicles)


@dataclass(frozen=True, kw_only=True, eq=False)
class VrpInstance(Instance):
    points: Array
    stops: tuple[VrpStop, ...]
    depots: tuple[VrpDepot, ...]
    fleet: tuple[VehicleType, ...]
    loads: tuple[str, ...] = ("load",)
    """The name of each dimension of an amount. There is at least one."""
    products: tuple[int, ...] = ()
    """The loads that travel in compartments."""
    profiles: tuple[Profile, ...] = (Profile(),)
    rounding: Rounding = "none"
    """Of each leg's distance. Any travel time that is computed from it uses the rounded value."""
    rounds_costs: bool = False
    """Whether each route's cost is rounded to a whole number, as VROOM does it."""
    backhauls_alone: bool = True
    """Whether a route may have nothing but backhauls."""
    allows_unserved: bool = False
    """Plans then rank by the priority served, then by the stops served, and then by cost."""
    balance: float = 0.0
    """The cost for each unit of time by which the longest route outlasts the shortest."""
    source: Literal["table", "vrplib", "vroom"] = "table"

    @property
    def atlas(self) -> Atlas:
        """For maps, and for showing times."""
        return self.profiles[0].atlas

    @cached_property
    def stop_numbers(self) -> dict[str, int]:
        return {stop.id: number for number, stop in enumerate(self.stops)}

    @cached_property
    def depot_numbers(self) -> dict[str, int]:
        return {depot.id: number for number, depot in enumerate(self.depots)}

    @cached_property
    def type_numbers(self) -> dict[str, int]:
        return {kind.id: number for number, kind in enumerate(self.fleet)}

    @cached_property
    def coordinates(self) -> list[list[float]]:
        """`points`, in a form that plain Python reads fast."""
        points: list[list[float]] = self.points.tolist()
        return points

    def bulk(self, stop: VrpStop) -> float:
        """What a stop takes of a depot's capacity: its first load, or else all of its products."""
        counted = self.products if 0 in self.products else (0,)
        amounts = (stop.delivery[load] + stop.pickup[load] for load in counted)
        return 0.0 if stop.partner is not None else math.fsum(amounts)

    def end_of(self, kind: VehicleType, start: int) -> VrpDepot | None:
        """Where a route from this depot ends. None if it ends at its last stop."""
        depot = self.depots[start if kind.end is None else kind.end]
        return depot if kind.returns and depot.place is not None else None

    def hours_of(self, kind: VehicleType, start: int) -> Window:
        """The earliest departure and the latest end of a route from this depot."""
        end = self.end_of(kind, start)
        return Window(
            max(kind.shift.earliest, self.depots[start].window.earliest),
            min(kind.shift.latest, end.window.latest if end else math.inf),
        )

    def reloads_of(self, kind: VehicleType, start: int) -> list[int]:
        """The depots at which a route from this depot may reload."""
        allowed = (d for d in kind.reload_depots if d == start or self.depots[d].is_shared_freely)
        return list(allowed) if kind.max_reloads else []
