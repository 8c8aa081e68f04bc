"""The decorators that compile kernels and their parts."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic, overload, register_jitable

from problems.jit.dependencies import source_digest
from problems.jit.kernel_cache import KernelCache
from problems.jit.linking import LinkOnlyCompiler

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and in return counts no references to
# arrays, which otherwise costs more than the search itself. `fastmath` stays off, so that
# results are the same on every processor.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}
_INNER_OPTIONS = {**_OPTIONS, "no_cfunc_wrapper": True, "pipeline_class": LinkOnlyCompiler}


def kernel(function: FunctionT) -> FunctionT:
    """Compile a function that Python calls, and keep the machine code between runs."""
    compiled = numba.njit(**_OPTIONS)(_noted(function))
    if not numba.config.DISABLE_JIT:
        compiled._cache = KernelCache(function)
    return cast(FunctionT, compiled)


def step(function: FunctionT) -> FunctionT:
    """Compile a part of a kernel, to be inlined into its callers. Python can call it too."""
    alone = numba.njit(**_OPTIONS)(_noted(function))

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return alone(*arguments, **named)

    call.py_func = function  # type: ignore[attr-defined]
    options = {"forceinline": True, **_INNER_OPTIONS}
    overload(call, jit_options=options, strict=False)(lambda *_, **__: function)
    return cast(FunctionT, call)


def inner(function: FunctionT) -> FunctionT:
    """Compile a function for kernels alone; called from Python, it runs as plain Python.

    An entry from Python for tuples of arrays can take longer to compile than the function does.
    """
    return cast(FunctionT, register_jitable(**_INNER_OPTIONS)(_noted(function)))


def inlined(function: FunctionT) -> FunctionT:
    """Like `inner`, for a function that takes less time to run than to be handed its arguments."""
    return cast(FunctionT, register_jitable(forceinline=True, **_INNER_OPTIONS)(_noted(function)))


def view(function: FunctionT) -> FunctionT:
    """Like `step`, for a function that returns a record in a tuple, which Numba cannot do."""
    return cast(FunctionT, numba.njit(inline="always", **_OPTIONS)(_noted(function)))


@intrinsic  # type: ignore[untyped-decorator]
def select(_: Any, condition: Any, one: Any, other: Any) -> Any:
    """`one if condition else other` for whole numbers, where a branch would be guessed wrong."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return numba.int64(numba.boolean, numba.int64, numba.int64), emit


@contextmanager
def on_first_compilation(action: Callable[[], None]) -> Iterator[None]:
    """Call `action` once, if code in the block has to be compiled rather than loaded."""
    pending = [action]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: Any) -> None:
            """Numba requires this method; only the start matters here."""

    with event.install_listener("numba:compile", Listener()):
        yield


def _noted(function: FunctionT) -> FunctionT:
    """Hash its file now, so that a later edit cannot put old code under a new cache key."""
    source_digest(inspect.getfile(function))
    return function
