"""Delaying Ctrl-C until the end of a step that must not be left half done."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def deferred_interrupt() -> Iterator[Callable[[], bool]]:
    """Yield a function that says whether Ctrl-C came. A second one interrupts as usual.

    This covers every signal that would raise `KeyboardInterrupt`. Other handlers stay as they are.
    """
    pressed = False

    def handler(*_: object) -> None:
        nonlocal pressed
        if pressed:
            raise KeyboardInterrupt
        pressed = True

    numbers = (
        signal.valid_signals() if threading.current_thread() is threading.main_thread() else ()
    )
    held = [number for number in numbers if signal.getsignal(number) is signal.default_int_handler]
    for number in held:
        signal.signal(number, handler)
    try:
        yield lambda: pressed
    finally:
        for number in held:
            signal.signal(number, signal.default_int_handler)


@contextmanager
def uninterrupted() -> Iterator[None]:
    """Raise `KeyboardInterrupt` after the block rather than in it."""
    with deferred_interrupt() as interrupted:
        yield
    if interrupted():
        raise KeyboardInterrupt
