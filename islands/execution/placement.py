"""Choosing where work runs: in this process, on a local Ray, or on a cluster."""

import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Self

from pydantic import Field, model_validator

from islands.execution.base import LocalWorkers, Workers
from problems.validation import Validated

_FIRST_REQUEST = 8
"""Cores to ask an autoscaler for, until the work knows better."""


class Placement(Validated):
    workers: int | None = Field(None, ge=0, le=100_000)
    """Ray actors. The default is one for each core that there is or comes to be.

    With 0, the work is done in this process, without Ray.
    """
    address: str | None = None
    """A running Ray cluster. The default is RAY_ADDRESS, or else a Ray of Skerry's own."""

    @model_validator(mode="after")
    def _need_workers_on_a_cluster(self) -> Self:
        if self.workers == 0 and self.address:
            raise ValueError("A Ray address is given, but 0 workers means no Ray. Drop one")
        return self

    @contextmanager
    def open(self, at_most: int, warn: Callable[[str], None] = warnings.warn) -> Iterator[Workers]:
        """Start the workers, but no more than the work can use.

        A Ray that the calling program has started is used, and left running.
        """
        if self.workers == 0:
            yield LocalWorkers()
            return

        from islands.execution import ray_session
        from islands.execution.ray_workers import ray_workers

        address = self.address or os.environ.get("RAY_ADDRESS", "local")
        own = address in ("local", "")
        wanted = min(self.workers or at_most, at_most)
        with ExitStack() as stack:
            joined = ray_session.is_running()
            if own and not joined:
                wanted = min(self.workers or ray_session.local_cores(), at_most)
                stack.enter_context(ray_session.local_ray(wanted))
            elif not joined:
                stack.enter_context(ray_session.cluster_ray(address))
            # On a cluster that was named, a number of workers is a limit: it may still grow.
            crowded = own and joined and min(self.workers or 1, at_most) > ray_session.free_cores()
            wanted = (
                min(wanted, ray_session.cluster_cores()) if crowded and not self.workers else wanted
            )
            workers = stack.enter_context(ray_workers(wanted, crowded, joined or not own, warn))
            workers.want(min(wanted, _FIRST_REQUEST))
            workers.muster()
            yield workers
