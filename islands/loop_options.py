"""What the caller of a search wants to be told, and to have recorded."""

from collections.abc import Callable
from dataclasses import dataclass

from islands.checkpoint import State
from islands.records import Progress


@dataclass(frozen=True)
class LoopOptions:
    on_progress: Callable[[Progress], None]
    interrupted: Callable[[], bool]
    on_checkpoint: Callable[[State], None] | None
    """If this is given, the search also ends with a checkpoint."""
    checkpoints: bool
    """Whether to take a checkpoint every few seconds."""
    samples: bool
    """Whether to record samples."""
