"""Calls to Ray's head node, made in the background.

Such a call blocks for a minute if the head has died. The signal that stops a run may stop the head
too, and the driver must then be free to save its work.
"""

from collections.abc import Callable
from concurrent.futures import Future
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

ResultT = TypeVar("ResultT")

_SHUTDOWN_TIMEOUT_SECONDS = 20
"""On a busy machine, a head that is alive can take over five seconds to answer."""


class HeadCalls:
    """Makes calls in order on a daemon thread.

    A `ThreadPoolExecutor` would keep the program from ending while a call blocks.
    """

    def __init__(self) -> None:
        self._queue: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._is_closed = False
        self._thread = Thread(target=self._run, daemon=True)
        self._thread.start()

    def submit(self, call: Callable[[], ResultT]) -> Future[ResultT]:
        future: Future[ResultT] = Future()
        self._queue.put((call, future))
        return future

    def shutdown(self, timeout: float = _SHUTDOWN_TIMEOUT_SECONDS) -> None:
        """Wait for the calls, and drop those that have not begun in time.

        Ray ends the whole process if it is called after it has been shut down.
        """
        self._queue.put(None)
        self._thread.join(timeout)
        self._is_closed = True

    def _run(self) -> None:
        for call, future in iter(self._queue.get, None):
            if self._is_closed:
                future.cancel()
                continue
            try:
                future.set_result(call())
            except Exception as error:
                future.set_exception(error)
