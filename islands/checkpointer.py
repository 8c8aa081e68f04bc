"""When a search takes its checkpoints."""

import math
import time

from islands.checkpoint import State
from islands.loop_options import LoopOptions

CHECKPOINT_SECONDS = 2.0
"""The shortest time between two checkpoints."""
_CHECKPOINT_SHARE = 0.01
"""The share of the search's time that checkpoints may take."""


class Checkpointer:
    def __init__(self, start: State, options: LoopOptions) -> None:
        self.latest = start
        """The latest checkpoint, from which a new loop can continue if a worker dies."""
        self._store = options.on_checkpoint
        self._due_at = start.seconds + CHECKPOINT_SECONDS if options.checkpoints else math.inf

    def claim(self, seconds: float) -> bool:
        """Whether a checkpoint is due. If it is, no other will be until `keep` is called."""
        if is_due := seconds >= self._due_at:
            self._due_at = math.inf
        return is_due

    def keep(self, state: State) -> None:
        self.latest, began = state, time.perf_counter()
        if self._store:
            self._store(state)
        # Sending the populations is assumed to cost as much as storing them.
        cost = 2 * (time.perf_counter() - began)
        self._due_at = state.seconds + max(CHECKPOINT_SECONDS, cost / _CHECKPOINT_SHARE)
