"""Arrays whose rows are aligned to cache lines, so that a kernel can copy them quickly."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, config, types
from numba.extending import intrinsic
from numba.np.numpy_support import as_dtype

from problems.jit.decorators import step
from problems.population import Array

_CACHE_LINE = 64
_BOUNDS_CHECKED = bool(config.BOUNDSCHECK)


def aligned_rows(rows: int, columns: int, dtype: np.dtype[Any]) -> Array:
    """An uninitialised array with at least `columns` columns. Each row starts a cache line."""
    unit = _CACHE_LINE // math.gcd(_CACHE_LINE, dtype.itemsize)
    columns += -columns % unit
    memory = np.empty(rows * columns * dtype.itemsize + _CACHE_LINE, np.uint8)
    start = -memory.__array_interface__["data"][0] % _CACHE_LINE
    return np.ndarray((rows, columns), dtype, memory, start)


@step
def copy_head(source: Array, target: Array, count: int) -> None:
    """Copy the first `count` items of a row, and any others in the same cache lines.

    Both rows must come from `aligned_rows`.
    """
    if _BOUNDS_CHECKED:  # The copy below has no bounds check of its own.
        target[count - 1] = source[count - 1]
    _copy_lines(source, target, count)


@intrinsic  # type: ignore[untyped-decorator]
def _copy_lines(_: Any, source: Any, target: Any, count: Any) -> Any:
    if source.dtype != target.dtype or not source.layout == target.layout == "C":
        return None

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        line = ir.VectorType(ir.IntType(64), _CACHE_LINE // 8).as_pointer()
        origin, copy = (
            builder.bitcast(context.make_array(kind)(context, builder, array).data, line)
            for kind, array in zip((source, target), arguments, strict=False)
        )
        integer = arguments[2].type
        size = builder.mul(arguments[2], integer(as_dtype(source.dtype).itemsize))
        lines = builder.udiv(builder.add(size, integer(_CACHE_LINE - 1)), integer(_CACHE_LINE))
        with cgutils.for_range(builder, lines) as loop:
            data = builder.load(builder.gep(origin, [loop.index]), align=8)
            builder.store(data, builder.gep(copy, [loop.index]), align=8)

    return types.void(source, target, types.intp), emit
