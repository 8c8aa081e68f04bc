"""Calls to Ray's head, which block for a minute if it has died.

The signal that stops a run may stop the head too, and the driver must be free to save its work.
"""

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

ResultT = TypeVar("ResultT")

_PATIENCE_SECONDS = 5


class Errands:
    """Run in turn, on a thread that cannot keep the program from ending as an executor's can."""

    def __init__(self) -> None:
        self._waiting: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._thread = Thread(target=self._work, daemon=True)
        self._thread.start()

    def send(self, errand: Callable[[], ResultT]) -> Future[ResultT]:
        future: Future[ResultT] = Future()
        self._waiting.put((errand, future))
        return future

    def finish(self) -> None:
        self._waiting.put(None)
        self._thread.join(_PATIENCE_SECONDS)

    def _work(self) -> None:
        for errand, future in iter(self._waiting.get, None):
            try:
                future.set_result(errand())
            except Exception as error:
                future.set_exception(error)
