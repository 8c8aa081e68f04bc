"""The decorators that compile functions with Numba.

A kernel is a compiled function that Python calls. The other decorators are for the functions that
kernels call.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic, overload, register_jitable

from problems.jit.by_reference import class_of
from problems.jit.dependencies import source_digest
from problems.jit.kernel_cache import KernelCache
from problems.jit.linking import LinkOnlyCompiler

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

# Numba's runtime is off, because counting references to arrays costs more than the search itself.
# As a result, a kernel cannot allocate arrays. `fastmath` stays off, so that results are the same
# on every processor.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "nogil": True}
_INNER_OPTIONS = {**_OPTIONS, "no_cfunc_wrapper": True, "pipeline_class": LinkOnlyCompiler}


def kernel(function: FunctionT) -> FunctionT:
    """Compile a function that Python calls, and keep the machine code between runs."""
    compiled = numba.njit(**_OPTIONS)(_hash_source(function))
    if not numba.config.DISABLE_JIT:
        compiled._cache = KernelCache(function)
    return cast(FunctionT, compiled)


def step(function: FunctionT) -> FunctionT:
    """Compile a part of a kernel, to be inlined into its callers. Python can call it too."""
    alone = kernel(function)

    @wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        return alone(*arguments, **named)

    call.py_func = function  # type: ignore[attr-defined]
    options = {"forceinline": True, **_INNER_OPTIONS}
    overload(call, jit_options=options, strict=False)(lambda *_, **__: function)
    return cast(FunctionT, call)


def inner(function: FunctionT) -> FunctionT:
    """Compile a function for use in kernels only. Called from Python, it runs as plain Python.

    This saves time: the wrapper that lets Python pass tuples of arrays can take longer to compile
    than the function itself.
    """
    return cast(FunctionT, register_jitable(**_INNER_OPTIONS)(_hash_source(function)))


def inlined(function: FunctionT) -> FunctionT:
    """Like `inner`, but inlined. Use it where the call would cost more than the function's body."""
    return cast(
        FunctionT, register_jitable(forceinline=True, **_INNER_OPTIONS)(_hash_source(function))
    )


def only_for(kind: type, *, inline: bool = False) -> Callable[[FunctionT], FunctionT]:
    """Like `inner` or `inlined`, for a function without a result that one kind of kernel needs.

    Unless its first argument is a named tuple of exactly this class, a call does nothing. The
    function, and all that it calls, is then not compiled.
    """

    def decorate(function: FunctionT) -> FunctionT:
        compiled_by_class(function, inline)(lambda own: function if own is kind else _nothing)
        return function

    return decorate


def compiled_by_class(function: Any, inline: bool = True) -> Callable[[FunctionT], FunctionT]:
    """Decorate what chooses a function's compiled form, from the class of its first argument."""

    def decorate(choose: FunctionT) -> FunctionT:
        options = {"forceinline": inline, **_INNER_OPTIONS}
        register = overload(_hash_source(function), jit_options=options, strict=False)
        register(lambda first, *_: choose(class_of(first)))
        return choose

    return decorate


def _nothing(*_: Any) -> None:
    pass


def view(function: FunctionT) -> FunctionT:
    """Like `step`, for a function that returns a tuple with a NumPy record in it.

    Numba cannot return such a tuple from a call, so the function is inlined before it is compiled.
    """
    return cast(FunctionT, numba.njit(inline="always", **_OPTIONS)(_hash_source(function)))


@intrinsic  # type: ignore[untyped-decorator]
def select(_: Any, condition: Any, one: Any, other: Any) -> Any:
    """`one if condition else other` for integers, without a branch that could be mispredicted."""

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


def _hash_source(function: FunctionT) -> FunctionT:
    """Hash the function's file on import, so a later edit cannot give old code a new cache key."""
    source_digest(inspect.getfile(function))
    return function
