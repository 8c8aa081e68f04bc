"""Workers as long-lived Ray actors, which may die and be joined by others."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from ray import cloudpickle
from ray.autoscaler.sdk import request_resources

from islands.execution.actor_pool import Actor, Crew
from islands.execution.base import Lost, Resident, Supply, WorkerLost

_PATIENCE_SECONDS = 10
"""For the next worker, once one is up: its core may be another job's, or on a node that is dead."""


class RayWorkers:
    def __init__(self, crew: Crew, autoscaled: bool, warn: Callable[[str], None]) -> None:
        self._crew, self._autoscaled, self._warn = crew, autoscaled, warn
        self._places: dict[Actor, int] = {}
        self._installed: list[Actor] = []
        self._shared: bytes | None = None
        # By the number of requests that they have: those with a warm copy of the shared resident.
        self._by_load: list[dict[Actor, None]] = [{}, {}, {}]
        self._requested = 0
        self._bereaved = False

    @property
    def count(self) -> int:
        return max(1, len(self._crew.actors))

    def muster(self, interrupted: Callable[[], bool] = lambda: False) -> int:
        crew, since, told = self._crew, time.monotonic(), False
        self._shared = None
        if self._bereaved:
            self._bereaved = False
            crew.roll_call()
        while len(up := crew.up) < max(1, crew.room):
            overdue = time.monotonic() - since > _PATIENCE_SECONDS
            if overdue and up:
                break
            if interrupted():
                raise WorkerLost("There is no worker to wait for any longer.")
            if (overdue or not crew.room) and not (up or told):
                self._warn("The cluster has no free core. Waiting for one.")
                told = True
            if (event := crew.next_event()) and event.kind == "up":
                since = time.monotonic()
        return len(up)

    def install(self, residents: Sequence[Resident]) -> None:
        if len(self._crew.up) < len(residents) and self.muster() < len(residents):
            raise WorkerLost("There are fewer workers than residents.")
        self._shared, self._installed = None, self._crew.up[: len(residents)]
        self._places = {actor: place for place, actor in enumerate(self._installed)}
        for actor, resident in zip(self._installed, residents, strict=True):
            self._crew.install(actor, cloudpickle.dumps(resident))
        for _ in residents:
            self._next("warm")

    def post(self, worker: int, request: Any) -> None:
        self._crew.ask(self._installed[worker], request)

    def receive(self) -> tuple[int, Any]:
        return self._next("answer")

    def _next(self, kind: str) -> tuple[int, Any]:
        while True:
            event = self._crew.next_event()
            if event and event.actor in self._places:
                if event.kind == "gone":
                    self._bereaved = True
                    raise WorkerLost("A Ray worker has died.")
                if event.kind == kind:
                    return self._places[event.actor], event.value

    def share(self, resident: Resident) -> None:
        self.muster()
        self._shared, self._by_load = cloudpickle.dumps(resident), [{}, {}, {}]
        first = self._crew.up
        for actor in first:
            self._crew.install(actor, self._shared)
        deadline = float("inf")  # A slow node can catch up later.
        while any(actor in self._crew.actors and not actor.warm for actor in first):
            self._take_event()
            if self._by_load[0]:
                deadline = min(deadline, time.monotonic() + _PATIENCE_SECONDS)
            if time.monotonic() > deadline:
                break

    def spread(self, supply: Supply) -> Iterator[Any]:
        idle, busy, full = self._by_load
        held = None
        while True:
            for load in (0, 1):
                while self._by_load[load]:
                    request, held = supply(load > 0) if held is None else held, None
                    if request is None:
                        break
                    actor, _ = self._by_load[load].popitem()
                    self._by_load[load + 1][actor] = None
                    self._crew.ask(actor, request)
            # Without any worker, only asking can tell whether there is more to do.
            if not (busy or full) and held is None and (idle or (held := supply(False)) is None):
                return
            yield from self._take_event()

    def _take_event(self) -> list[Any]:
        """Return any answers, or what has been lost."""
        if not (event := self._crew.next_event()):
            return []
        kind, actor, value = event
        for group in self._by_load:
            group.pop(actor, None)
        if kind == "gone":
            return [Lost(request, begun=not place) for place, request in enumerate(value)]
        if kind == "up":
            assert self._shared
            self._crew.install(actor, self._shared)
            return []
        self._by_load[len(actor.calls)][actor] = None
        return [value] if kind == "answer" else []

    def want(self, cores: int) -> None:
        cores = min(cores, self._crew.wanted)
        if self._autoscaled and cores != self._requested:
            self._requested = cores
            self._crew.errands.send(partial(request_resources, num_cpus=cores))


@contextmanager
def ray_workers(
    wanted: int, crowded: bool, autoscaled: bool, warn: Callable[[str], None]
) -> Iterator[RayWorkers]:
    crew = Crew(wanted, crowded, warn)
    workers = RayWorkers(crew, autoscaled, warn)
    try:
        yield workers
    finally:
        workers.want(0)
        crew.dismiss()
