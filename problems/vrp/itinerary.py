"""One vehicle's route, by the instance's numbers and not by its ids."""

from typing import Literal, NamedTuple

Action = Literal["stop", "reload", "break"]
STOP: Action = "stop"
RELOAD: Action = "reload"
BREAK: Action = "break"


class Visit(NamedTuple):
    action: Action
    number: int
    """Of the stop, of the depot, or of the break among those of the vehicle type."""


class Itinerary(NamedTuple):
    vehicle_type: int
    depot: int
    visits: tuple[Visit, ...]
    """Everything between the start and the end."""
    vehicle: str = ""
    """The name of the vehicle, if it has one yet."""

    @property
    def stops(self) -> list[int]:
        return [visit.number for visit in self.visits if visit.action == STOP]
