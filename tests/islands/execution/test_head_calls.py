from concurrent.futures import CancelledError
from threading import Event

import pytest

from islands.execution.head_calls import HeadCalls


def test_calls_that_wait_behind_a_blocked_one_are_dropped_at_shutdown():
    calls, unblocked, made = HeadCalls(), Event(), []
    calls.submit(unblocked.wait)
    late = calls.submit(lambda: made.append("late"))
    calls.shutdown(timeout=0.01)
    unblocked.set()
    with pytest.raises(CancelledError):
        late.result(30)
    assert not made
