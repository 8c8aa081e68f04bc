"""What islands and studies need from the place where they run."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol


class WorkerError(RuntimeError):
    """Workers could not be started, or keep dying."""


class WorkerLost(WorkerError):
    """A worker has died, and its resident with it. The others can still be used."""


class Lost(NamedTuple):
    """In the place of an answer: the request's worker has died."""

    request: Any
    begun: bool
    """Whether the worker was at work on it, so that it may be the cause."""


class Resident(Protocol):
    """An object that stays on a worker and answers its requests."""

    def warm_up(self) -> None:
        """Load whatever would slow down the first answer."""

    def __call__(self, request: Any, /) -> Any: ...


Supply = Callable[[bool], Any | None]
"""Gives the next request, or None if it has none just now.

Its argument says whether the worker is still busy, so that the request would wait its turn. That
saves a round trip between short requests, but a long one is better kept for a free worker.
"""


def supply_of(requests: Iterable[Any]) -> Supply:
    waiting = iter(requests)
    return lambda busy: None if busy else next(waiting, None)


class Workers(Protocol):
    """Either each has a resident of its own (`install`), or all have the same (`share`)."""

    @property
    def count(self) -> int:
        """At present: workers die, and nodes come and go."""

    def muster(self, interrupted: Callable[[], bool] = ...) -> int:
        """Wait until the workers that there is room for are up, and at least one. Count them.

        Raise `WorkerLost` if the wait is `interrupted`.
        """

    def install(self, residents: Sequence[Resident]) -> None:
        """Give each of the first workers a resident, and wait until all are warm."""

    def post(self, worker: int, request: Any) -> None:
        """A resident answers its requests in turn."""

    def receive(self) -> tuple[int, Any]:
        """Wait for any answer, and say whose it is. This and `install` may raise `WorkerLost`."""

    def share(self, resident: Resident) -> None:
        """Give a copy to every worker, and to each that joins later."""

    def spread(self, supply: Supply) -> Iterator[Any]:
        """Put each request to whichever copy has room, and yield answers or `Lost` as they come.

        The supply is asked again after each. This ends when it is dry and nothing is under way.
        """

    def want(self, cores: int) -> None:
        """Tell a cluster's autoscaler how many cores the work could use."""


def ask_each(workers: Workers, requests: Sequence[Any]) -> list[Any]:
    """Put one request to each installed resident, and wait for the answers."""
    for worker, request in enumerate(requests):
        workers.post(worker, request)
    answers = dict(workers.receive() for _ in requests)
    return [answers[worker] for worker in range(len(requests))]


class LocalWorkers:
    """The calling process, as the only worker. It is warmed up by the work itself."""

    count = 1

    def muster(self, interrupted: Callable[[], bool] = lambda: False) -> int:
        return 1

    def install(self, residents: Sequence[Resident]) -> None:
        [self.resident] = residents
        self._requests: deque[Any] = deque()

    def post(self, worker: int, request: Any) -> None:
        self._requests.append(request)

    def receive(self) -> tuple[int, Any]:
        return 0, self.resident(self._requests.popleft())

    def share(self, resident: Resident) -> None:
        self.install([resident])

    def spread(self, supply: Supply) -> Iterator[Any]:
        while (request := supply(False)) is not None:
            yield self.resident(request)

    def want(self, cores: int) -> None:
        """There is no autoscaler."""
