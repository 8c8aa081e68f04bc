"""Workers as long-lived Ray actors."""

import gc
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from queue import SimpleQueue
from typing import Any

import ray
from ray import cloudpickle
from ray.exceptions import RayActorError

from islands.workers import Resident, Supply, WorkerError


class Worker:
    """The actor. Messages are bytes: Ray would hand over arrays read-only, a new type to Numba."""

    def install(self, resident: bytes) -> bytes:
        gc.unfreeze()
        self._resident: Resident = pickle.loads(resident)
        self._resident.warm_up()
        gc.freeze()  # Each full collection would otherwise walk through all of Numba and Ray.
        return pickle.dumps(None)

    def answer(self, request: bytes) -> bytes:
        return pickle.dumps(self._resident(pickle.loads(request)))


class RayWorkers:
    def __init__(self, actors: Sequence[Any]) -> None:
        self.count = len(actors)
        self._actors = actors
        self._occupied: Sequence[Any] = ()

    def install(self, residents: Sequence[Resident]) -> None:
        self._occupied = self._actors[: len(residents)]
        pairs = zip(self._occupied, residents, strict=True)
        _collect([actor.install.remote(cloudpickle.dumps(resident)) for actor, resident in pairs])

    def ask_each(self, requests: Sequence[Any]) -> Callable[[], list[Any]]:
        promises = [_ask(*pair) for pair in zip(self._occupied, requests, strict=True)]
        return lambda: _collect(promises)

    def spread(self, supply: Supply) -> Iterator[Any]:
        # Ray's own thread reports each answer: `ray.wait` takes longer with every worker.
        answered: SimpleQueue[tuple[int, Any]] = SimpleQueue()
        by_load = [dict.fromkeys(range(len(self._occupied))), {}, {}]
        while True:
            for load in (0, 1):
                while by_load[load] and (request := supply(load > 0)) is not None:
                    worker, _ = by_load[load].popitem()
                    by_load[load + 1][worker] = None
                    promise = _ask(self._occupied[worker], request)
                    promise.future().add_done_callback(partial(_report, answered, worker))
            if not (by_load[1] or by_load[2]):
                return
            worker, future = answered.get()
            load = 2 if worker in by_load[2] else 1
            by_load[load - 1][worker] = by_load[load].pop(worker)
            with _explaining_death():
                answer = future.result()
            yield pickle.loads(answer)


@contextmanager
def ray_workers(count: int) -> Iterator[RayWorkers]:
    # Actors that each hold a core would wait for ever if there were more of them than cores.
    cores = 1 if count <= ray.available_resources().get("CPU", 0) else 0
    actor_class: Any = ray.remote(num_cpus=cores)(Worker)
    actors = [actor_class.remote() for _ in range(count)]
    try:
        yield RayWorkers(actors)
    finally:
        for actor in actors:
            ray.kill(actor)


def _ask(actor: Any, request: Any) -> Any:
    return actor.answer.remote(pickle.dumps(request))


def _report(answered: SimpleQueue[tuple[int, Any]], worker: int, future: Any) -> None:
    answered.put((worker, future))


def _collect(promises: list[Any]) -> list[Any]:
    with _explaining_death():
        return [pickle.loads(answer) for answer in ray.get(promises)]


@contextmanager
def _explaining_death() -> Iterator[None]:
    try:
        yield
    except (RayActorError, ray.exceptions.OutOfMemoryError) as error:
        raise WorkerError(
            "A Ray worker died, which usually means that memory ran out. "
            "Try fewer workers or islands, or a smaller population."
        ) from error
