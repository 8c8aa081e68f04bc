"""The engine's state as the named arrays of `Population.memory`, which checkpoints store.

Both directions return views, so a kernel's changes reach the memory without a copy.
"""

from functools import cache
from typing import Any

import numpy as np

from problems.population import Array
from problems.routing.memetic.genetic.population import SolutionPool
from problems.routing.memetic.model import Model
from problems.routing.memetic.search_state import NONE, SearchState, new_search_state

_STORED_NAMES = {
    # Arrays of SearchState and SolutionPool.
    "product_loads": "holds",
    "control": "state",
    "sort_keys": "keys",
    "unassigned": "absent",
    "absences": "misses",
    "region": "focus",
    "allowed_depots": "bases",
    "distances": "gaps",
    # Fields of NODE, ROUTE, TOTALS and CONTROL.
    "travel_time": "ride",
    "space": "room",
    "infeasible_routes": "broken_routes",
    "overloaded_depots": "broken_depots",
    "depot_excess": "overflow",
    "violating_stop": "sore",
    "max_routes": "most_routes",
    "whole_customers": "whole",
    "excess_penalty": "excess_price",
    "depot_penalty": "overflow_price",
    "delay_weight": "delay_price",
    "route_weight": "route_price",
    "max_unserved": "quota",
    # Fields of SCHEDULE.
    "constructed": "drafts",
    "multi_starts": "founders",
    "front_effort": "scouting",
    "has_child": "alive",
    "reducing_fleet": "shedding",
    "improved": "fresh",
    "max_moves": "most_moves",
    "max_share": "most_share",
    "child_progress": "age",
    "start_temperature": "heat",
    "best_violation": "best_fault",
}
"""The name in a checkpoint of each array or record field whose name in the code is different."""

_CODE_NAMES = {stored: name for name, stored in _STORED_NAMES.items()}


def to_memory(search: SearchState, pool: SolutionPool, schedule: Array) -> dict[str, Array]:
    """The random state is left out, because the population stores it."""
    memory = _flatten("course", schedule) | _flatten("work", search) | _flatten("pool", pool)
    del memory["work.rng"]
    return memory


def from_memory(
    model: Model, memory: dict[str, Array], rng: Array
) -> tuple[SearchState, SolutionPool, Array]:
    if "work.offers" not in memory:
        _upgrade(model, memory, rng)
    arrays = memory | {"work.rng": rng}
    return (
        _unflatten("work", SearchState, arrays),
        _unflatten("pool", SolutionPool, arrays),
        _unflatten("course", Array, arrays),
    )


def _upgrade(model: Model, memory: dict[str, Array], rng: Array) -> None:
    """Add the arrays and fields that release 0.1.0 lacks. A route's next change fills its own."""
    for key, new in _flatten("work", new_search_state(model, rng)).items():
        if (old := memory.get(key)) is not None and old.dtype.names:
            for name in old.dtype.names:
                new[name][: len(old)] = old[name]
        if key != "work.rng" and (old is None or old.dtype.names):
            memory[key] = new
    memory["work.sites"]["vehicles"] = memory["work.sites"]["routes"]
    memory["work.state"]["first_stage"] = NONE


def _flatten(key: str, value: Any) -> dict[str, Array]:
    """The arrays in nested named tuples, under dotted keys."""
    if isinstance(value, np.ndarray):
        return {key: value.view(_renamed(value.dtype, stored=True))}
    arrays: dict[str, Array] = {}
    for field, part in value._asdict().items():
        arrays |= _flatten(_key(key, field), part)
    return arrays


def _unflatten(key: str, kind: Any, arrays: dict[str, Array]) -> Any:
    if key in arrays:
        return arrays[key].view(_renamed(arrays[key].dtype, stored=False))
    fields = kind.__annotations__.items()
    return kind(*(_unflatten(_key(key, field), part, arrays) for field, part in fields))


def _key(prefix: str, field: str) -> str:
    return f"{prefix}.{_STORED_NAMES.get(field, field)}"


@cache
def _renamed(dtype: np.dtype[Any], *, stored: bool) -> np.dtype[Any]:
    """The same record type, with the field names of a checkpoint or of the code."""
    if dtype.names is None:
        return dtype
    names = _STORED_NAMES if stored else _CODE_NAMES
    return np.dtype([(names.get(name, name), dtype[name]) for name in dtype.names])
