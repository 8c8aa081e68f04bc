"""What islands and studies need from the place where they run."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Protocol


class WorkerError(RuntimeError):
    """A worker could not be started, or died."""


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
    @property
    def count(self) -> int: ...

    def install(self, residents: Sequence[Resident]) -> None:
        """Give each of the first workers a resident, and wait until all are warm."""

    def ask_each(self, requests: Sequence[Any]) -> Callable[[], list[Any]]:
        """Put one request to each resident. Return a function that waits for their answers.

        More requests may follow before it is called; such functions must be called in turn.
        """

    def spread(self, supply: Supply) -> Iterator[Any]:
        """Put each request to whichever resident has room, and yield answers as they come.

        The supply is asked again after each answer. This ends when it is dry and all is answered.
        """


class LocalWorkers:
    """The calling process, as the only worker. It is warmed up by the work itself."""

    count = 1

    def install(self, residents: Sequence[Resident]) -> None:
        [self.resident] = residents

    def ask_each(self, requests: Sequence[Any]) -> Callable[[], list[Any]]:
        return lambda: list(map(self.resident, requests))

    def spread(self, supply: Supply) -> Iterator[Any]:
        while (request := supply(False)) is not None:
            yield self.resident(request)
