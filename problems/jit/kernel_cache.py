"""Keeping kernels' machine code between runs, under a key made from what they are compiled from.

This relies on Numba's internals.
"""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import IndexDataCacheFile, NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

from problems.cache import cache_root
from problems.jit.dependencies import dependencies, describe_type, source_digest

# These decide how every kernel is compiled.
_COMPILER = [
    source_digest(str(Path(__file__).with_name(name)))
    for name in ("decorators.py", "linking.py", "by_reference.py")
]


class KernelCache(NullCache):  # type: ignore[misc]
    """Each key has files of its own, so processes and checkouts can share the folder."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._folder = cache_root() / "kernels"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba's own cache calls `context.refresh()`, which also imports all that the compiler
        # needs and takes half a second. Stored code needs only the symbols of the runtime.
        rtsys.initialize(context)
        with suppress(OSError):
            if stored := self._file(signature, context.codegen()).load(None):
                return CompileResult._rebuild(context, *stored)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        """Without a folder to write to, the kernel is compiled again in each process."""
        if result.library.has_dynamic_globals:  # Its code holds addresses of this process.
            return
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            self._file(signature, result.codegen).save(None, result._reduce())

    def _file(self, signature: Any, codegen: Any) -> Any:
        key = (
            dependencies(self._function),
            [describe_type(argument) for argument in signature],
            _COMPILER,
            bool(numba.config.BOUNDSCHECK),
            repr(numba.config.OPT),
            codegen.magic_tuple(),  # The processor and its features.
            numba.__version__,
            sys.implementation.cache_tag,
        )
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:24]
        name = f"{self._function.__module__}.{self._function.__name__}-{digest}"
        return IndexDataCacheFile(str(self._folder), name, source_stamp=None)
