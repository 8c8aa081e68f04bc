"""An instance from a VROOM file. It keeps what the answer must repeat from that file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from problems.routing.travel import Atlas
from problems.vrp.formats.vroom.schema import Task, Vehicle
from problems.vrp.instance import VehicleType, VrpInstance


@dataclass(frozen=True, kw_only=True, eq=False)
class AtlasInSeconds(Atlas):
    def time(self, moment: float) -> str:
        """As the file gives it, since only its author knows what the time 0 stands for."""
        return f"{moment:.2f}".rstrip("0").rstrip(".") + " s"


@dataclass(frozen=True, kw_only=True, slots=True)
class VroomVehicleType(VehicleType):
    """Vehicles that differ only in their ids and descriptions, and in those of their breaks."""

    names: tuple[str, ...]

    def name_of(self, number: int) -> str:
        is_extra = number > len(self.names) > 1  # In a plan that the checker will reject.
        return f"{self.id}-{number}" if is_extra else self.names[(number - 1) % len(self.names)]


@dataclass(frozen=True, kw_only=True, eq=False)
class VroomInstance(VrpInstance):
    fleet: tuple[VroomVehicleType, ...]
    tasks: tuple[tuple[str, Task], ...]
    """For each stop, its type and its entry in the file."""
    vehicles: Mapping[str, Vehicle]
    """The entries in the file, by id. Their breaks are in the order in which they are taken."""
    has_loads: bool
    has_distances: bool
    """Whether every profile has distances that the file gives or needs."""

    @cached_property
    def type_numbers(self) -> dict[str, int]:
        """A vehicle's id names its type too."""
        return {name: n for n, kind in enumerate(self.fleet) for name in (kind.id, *kind.names)}
