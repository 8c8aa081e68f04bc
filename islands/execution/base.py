"""The interface of workers, which islands and studies share, and its version without Ray."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol


class WorkerError(RuntimeError):
    """Workers could not be started, or keep dying."""


class WorkerLost(WorkerError):
    """A worker has died, and its task is lost. The other workers can still be used."""


class LostRequest(NamedTuple):
    """What `Workers.spread` yields instead of an answer if the request's worker has died."""

    request: Any
    started: bool
    """Whether the worker had started on the request, which may then have caused its death."""


class WorkerTask(Protocol):
    """An object that stays on a worker, keeps its state there, and answers requests."""

    def warm_up(self) -> None:
        """Load whatever would slow down the first answer."""

    def __call__(self, request: Any, /) -> Any: ...


Supply = Callable[[bool], Any | None]
"""A function that returns the next request, or None if it has none at the moment.

Its argument says whether the worker is still busy, so that the request would be queued there.
Queueing saves a round trip between short requests, but a long one should wait for a free worker.
"""


def supply_of(requests: Iterable[Any]) -> Supply:
    """A supply that gives these requests to free workers only."""
    waiting = iter(requests)
    return lambda busy: None if busy else next(waiting, None)


class Workers(Protocol):
    """Processes that each hold a task and answer requests with it. `Placement.open` starts them.

    A task, called `resident` in the arguments, is an object with the methods `warm_up()` and
    `__call__(request)`. There are two ways to use workers:

    - Each has a task of its own, as in a search: `muster`, `install`, then `post` and `receive`.
    - All have a copy of one task, as in a study or a grid: `share`, then `spread`.
    """

    @property
    def count(self) -> int:
        """The number of workers now. It changes as workers die and nodes join or leave."""

    def muster(self, interrupted: Callable[[], bool] = ...) -> int:
        """Wait until the workers that fit on the cluster have started, and return their number.

        This waits for at least one. Raise `WorkerLost` if `interrupted` returns true meanwhile.
        """

    def install(self, residents: Sequence[WorkerTask]) -> None:
        """Give the first task to worker 0, the next to worker 1, and so on, and warm them up.

        Raise `WorkerLost` if one of these workers dies.
        """

    def post(self, worker: int, request: Any) -> None:
        """Send a request without waiting. A worker answers its requests in order."""

    def receive(self) -> tuple[int, Any]:
        """Wait for any answer, and return the worker's number with it.

        Raise `WorkerLost` if a worker with an installed task dies.
        """

    def share(self, resident: WorkerTask) -> None:
        """Give a copy of the task to every worker, and to each that joins later."""

    def spread(self, supply: Supply) -> Iterator[Any]:
        """Send the supply's requests to whichever workers have room, and yield the answers.

        A `LostRequest` takes the place of an answer if the worker dies. The supply is asked again
        after each answer. This ends when it has no request and all have been answered.
        """

    def want(self, cores: int) -> None:
        """Tell a cluster's autoscaler how many cores the work could use."""


def ask_each(workers: Workers, requests: Sequence[Any]) -> list[Any]:
    """Send one request to each installed task, and wait for all the answers."""
    for worker, request in enumerate(requests):
        workers.post(worker, request)
    answers = dict(workers.receive() for _ in requests)
    return [answers[worker] for worker in range(len(requests))]


class LocalWorkers:
    """The calling process as the only worker. It does not call its task's `warm_up`."""

    count = 1

    def muster(self, interrupted: Callable[[], bool] = lambda: False) -> int:
        return 1

    def install(self, residents: Sequence[WorkerTask]) -> None:
        [self.task] = residents
        self._requests: deque[Any] = deque()

    def post(self, worker: int, request: Any) -> None:
        self._requests.append(request)

    def receive(self) -> tuple[int, Any]:
        return 0, self.task(self._requests.popleft())

    def share(self, resident: WorkerTask) -> None:
        self.install([resident])

    def spread(self, supply: Supply) -> Iterator[Any]:
        while (request := supply(False)) is not None:
            yield self.task(request)

    def want(self, cores: int) -> None:
        """There is no autoscaler."""
