"""Checkpoints of a search, in memory and on disk."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np

from islands.individuals import Individual
from islands.migration.buffer import InTransit
from islands.records import BestSoFar, Migration, Sample
from problems import Array, Population, Rows

FORMAT = 1


@dataclass(frozen=True, eq=False)
class State:
    """A checkpoint: all that a search needs to continue from one generation.

    The default values stand for a search that has not begun.
    """

    generation: int = 0
    seconds: float = 0.0
    populations: dict[int, Population] = field(default_factory=dict)
    """Each island's population, before this generation's migrants arrive."""
    cargo: InTransit = field(default_factory=dict)
    """The migrants in transit, by the generation at which they left and then by their source."""
    record: BestSoFar | None = None
    """The best `Elite.standing` so far, and its generation. The stagnation rule needs them."""
    horizons: dict[int, int] = field(default_factory=dict)
    """The horizons that were used so far. See `Search.horizons`."""
    samples: list[Sample] = field(default_factory=list)
    migrations: list[Migration] = field(default_factory=list)


def save_state(state: State, file: IO[bytes]) -> None:
    """Write a NumPy .npz file, with the arrays and a JSON text about them. Nothing is pickled."""
    store = ArrayStore()
    content = {
        "generation": state.generation,
        "seconds": state.seconds,
        "populations": [[n, _put_population(each, store)] for n, each in state.populations.items()],
        "cargo": [
            [sent, island, [store.put_individual(each) for each in emigrants]]
            for sent, groups in state.cargo.items()
            for island, emigrants in groups.items()
        ],
        "record": state.record,
        "horizons": list(state.horizons.items()),
        "samples": state.samples,
        "migrations": state.migrations,
    }
    store.save(file, content)


def load_state(file: IO[bytes]) -> State:
    """Raise `ValueError` if the file is damaged, and `NewerFormat` if it is too new."""
    store, content = ArrayStore.load(file)
    in_transit: InTransit = {}
    for sent, island, emigrants in content["cargo"]:
        in_transit.setdefault(sent, {})[island] = [store.individual(each) for each in emigrants]
    record = content["record"]
    return State(
        generation=content["generation"],
        seconds=content["seconds"],
        populations={n: _get_population(each, store) for n, each in content["populations"]},
        cargo=in_transit,
        record=record and (tuple(record[0]), record[1]),
        horizons=dict(content["horizons"]),
        samples=[Sample(*each) for each in content["samples"]],
        migrations=[Migration(*each) for each in content["migrations"]],
    )


class NewerFormat(Exception):
    """A newer version of Skerry wrote the file."""


class ArrayStore:
    """Stores arrays beside a JSON text. `put` returns a reference to write into that text.

    The arrays are packed into one, since an entry in an .npz file costs more than a small array.
    """

    def __init__(self, data: Array | None = None) -> None:
        self._parts: list[Array] = []
        self._size = 0
        self._data = data

    def put(self, array: Array) -> list[Any]:
        if array.dtype.hasobject:
            raise TypeError("A population holds an array of objects, which cannot be saved.")
        description = np.lib.format.dtype_to_descr(array.dtype)
        reference = [self._size, array.shape, description, array.dtype.isalignedstruct]
        self._parts.append(np.ascontiguousarray(array).reshape(-1).view(np.uint8))
        self._size += array.nbytes
        return reference

    def get(self, reference: list[Any]) -> Array:
        start, shape, description, aligned = reference
        parsed: Any = description if isinstance(description, str) else list(_fields(description))
        dtype = np.lib.format.descr_to_dtype(parsed)
        if aligned and dtype.names:  # Without the flag, Numba would see another type.
            dtype = np.dtype([(name, dtype[name]) for name in dtype.names], align=True)
        assert self._data is not None
        size = int(np.prod(shape)) * dtype.itemsize
        return self._data[start : start + size].copy().view(dtype).reshape(shape)

    def put_individual(self, individual: Individual) -> list[Any]:
        genes, objectives = self.put(individual.genes), self.put(individual.objectives)
        return [genes, objectives, individual.violation, individual.keys]

    def individual(self, reference: list[Any]) -> Individual:
        genes, objectives, violation, keys = reference
        return Individual(self.get(genes), self.get(objectives), violation, tuple(keys))

    def save(self, file: IO[bytes], content: dict[str, Any]) -> None:
        text = json.dumps({"format": FORMAT, **content}, default=lambda number: number.item())
        data = np.concatenate([np.empty(0, np.uint8), *self._parts])
        np.savez(file, content=np.frombuffer(text.encode(), np.uint8), data=data)

    @classmethod
    def load(cls, file: IO[bytes]) -> tuple["ArrayStore", dict[str, Any]]:
        """Raise `ValueError` if the file is damaged, which the checksums in an .npz file show."""
        try:
            with np.load(file, allow_pickle=False) as entries:
                content, data = json.loads(entries["content"].tobytes()), entries["data"]
            stated = int(content["format"])
        except Exception as error:  # A file that is cut short fails in many ways.
            raise ValueError("The file is damaged.") from error
        if stated > FORMAT:
            raise NewerFormat
        return cls(data), content


def _fields(description: list[Any]) -> Iterator[tuple[Any, ...]]:
    """Restore the tuples in the description of a structured dtype. JSON made them lists."""
    for name, inner, *shape in description:
        yield name, inner if isinstance(inner, str) else list(_fields(inner)), *map(tuple, shape)


def _put_population(population: Population, store: ArrayStore) -> dict[str, Any]:
    return vars(population) | {
        **{name: store.put(getattr(population, name)) for name in (*Rows._fields, "random_state")},
        "memory": {name: store.put(array) for name, array in population.memory.items()},
        "archive": population.archive and list(map(store.put, population.archive)),
    }


def _get_population(values: dict[str, Any], store: ArrayStore) -> Population:
    values |= {name: store.get(values[name]) for name in (*Rows._fields, "random_state")}
    values["memory"] = {name: store.get(reference) for name, reference in values["memory"].items()}
    values["archive"] = values["archive"] and Rows(*map(store.get, values["archive"]))
    return Population(**values)
