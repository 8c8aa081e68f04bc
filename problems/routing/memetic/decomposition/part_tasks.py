"""What an island is asked to do with a part, and what it gives back."""

from typing import NamedTuple

from problems.population import Array
from problems.routing.memetic.decomposition.parts import Part
from problems.routing.memetic.search_state import NONE


class Annealing(NamedTuple):
    """How a part is annealed. With no effort, its unassigned jobs are only inserted."""

    effort: float = 0.0
    first_temperature: float = 1.0
    last_temperature: float = 1.0
    """These are multiples of the part's mean leg between stops."""
    keep_from: float = 0.0
    """The result is the best solution after this share of the effort. With 1, it is the last."""
    relocating: bool = False
    """Whether depots may open, close and move, and routes may change their depot."""
    reducing_fleet: bool = False
    """Whether to remove a route each time that all jobs are served."""
    may_leave_jobs: bool = False
    """Whether a failed attempt to save a route is the result, for a later epoch to continue."""
    first_stage: int = NONE
    """With VEHICLE_TYPES, where no plan has yet served all required jobs. See `sisr.unassigned`."""


class PartTask(NamedTuple):
    part: Part
    annealing: Annealing
    seed: int
    absences: Array
    """The absence counter of each of the part's stops."""


class PartResult(NamedTuple):
    row: Array
    """A row of `encoding.py`, in which stops and depots are numbered as in the part."""
    savings: Array
    """By how much each of the engine's objectives has fallen."""
    moves: int
    absences: Array
