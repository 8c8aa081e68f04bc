"""A search at one generation: all that is needed to go on from there, and its form on disk."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

import numpy as np

from islands.individuals import Individual
from islands.migration.buffer import Cargo
from islands.records import Migration, Sample
from problems import Array, Population, Rows

FORMAT = 1


@dataclass(frozen=True, eq=False)
class State:
    """The default is a search that has not begun."""

    generation: int = 0
    seconds: float = 0.0
    populations: dict[int, Population] = field(default_factory=dict)
    """By island, before this generation's migrants arrive."""
    cargo: Cargo = field(default_factory=dict)
    record: tuple[tuple[float, ...], int] | None = None
    """The best standing at any review, and its generation."""
    horizons: dict[int, int] = field(default_factory=dict)
    samples: list[Sample] = field(default_factory=list)
    migrations: list[Migration] = field(default_factory=list)


def save_state(state: State, file: IO[bytes]) -> None:
    """As NumPy's .npz: arrays, and one text in JSON that says what each is. Nothing is pickled."""
    shelf = ArrayStore()
    content = {
        "generation": state.generation,
        "seconds": state.seconds,
        "populations": [[n, _describe(each, shelf)] for n, each in state.populations.items()],
        "cargo": [
            [sent, island, [shelf.put_individual(each) for each in emigrants]]
            for sent, groups in state.cargo.items()
            for island, emigrants in groups.items()
        ],
        "record": state.record,
        "horizons": list(state.horizons.items()),
        "samples": state.samples,
        "migrations": state.migrations,
    }
    shelf.save(file, content)


def load_state(file: IO[bytes]) -> State:
    """Raise `ValueError` if it is damaged."""
    shelf, content = ArrayStore.load(file)
    cargo: Cargo = {}
    for sent, island, emigrants in content["cargo"]:
        cargo.setdefault(sent, {})[island] = [shelf.individual(each) for each in emigrants]
    record = content["record"]
    return State(
        generation=content["generation"],
        seconds=content["seconds"],
        populations={n: _population(each, shelf) for n, each in content["populations"]},
        cargo=cargo,
        record=record and (tuple(record[0]), record[1]),
        horizons=dict(content["horizons"]),
        samples=[Sample(*each) for each in content["samples"]],
        migrations=[Migration(*each) for each in content["migrations"]],
    )


class NewerFormat(Exception):
    """A later Skerry wrote the file."""


class ArrayStore:
    """Arrays that a JSON text refers to by their places.

    They are packed end to end, since a file's entry costs more than a small array does.
    """

    def __init__(self, data: Array | None = None) -> None:
        self._parts: list[Array] = []
        self._size = 0
        self._data = data

    def put(self, array: Array) -> list[Any]:
        if array.dtype.hasobject:
            raise TypeError("A population holds an array of objects, which cannot be saved.")
        kind = np.lib.format.dtype_to_descr(array.dtype)
        place = [self._size, array.shape, kind, array.dtype.isalignedstruct]
        self._parts.append(np.ascontiguousarray(array).reshape(-1).view(np.uint8))
        self._size += array.nbytes
        return place

    def get(self, place: list[Any]) -> Array:
        start, shape, kind, aligned = place
        described: Any = kind if isinstance(kind, str) else list(_fields(kind))
        dtype = np.lib.format.descr_to_dtype(described)
        if aligned and dtype.names:  # Without the flag, Numba would see another type.
            dtype = np.dtype([(name, dtype[name]) for name in dtype.names], align=True)
        assert self._data is not None
        size = int(np.prod(shape)) * dtype.itemsize
        return self._data[start : start + size].copy().view(dtype).reshape(shape)

    def put_individual(self, individual: Individual) -> list[Any]:
        genes, objectives = self.put(individual.genes), self.put(individual.objectives)
        return [genes, objectives, individual.violation, individual.keys]

    def individual(self, place: list[Any]) -> Individual:
        genes, objectives, violation, keys = place
        return Individual(self.get(genes), self.get(objectives), violation, tuple(keys))

    def save(self, file: IO[bytes], content: dict[str, Any]) -> None:
        text = json.dumps({"format": FORMAT, **content}, default=lambda number: number.item())
        data = np.concatenate([np.empty(0, np.uint8), *self._parts])
        np.savez(file, content=np.frombuffer(text.encode(), np.uint8), data=data)

    @classmethod
    def load(cls, file: IO[bytes]) -> tuple["ArrayStore", dict[str, Any]]:
        """Raise `ValueError` if it is damaged: the archive has a checksum for each entry."""
        try:
            with np.load(file, allow_pickle=False) as entries:
                content, data = json.loads(entries["content"].tobytes()), entries["data"]
            stated = int(content["format"])
        except Exception as error:  # A torn archive fails in many ways.
            raise ValueError("The file is damaged.") from error
        if stated > FORMAT:
            raise NewerFormat
        return cls(data), content


def _fields(kind: list[Any]) -> Iterator[tuple[Any, ...]]:
    """JSON has made lists of a record type's tuples."""
    for name, inner, *shape in kind:
        yield name, inner if isinstance(inner, str) else list(_fields(inner)), *map(tuple, shape)


def _describe(population: Population, shelf: ArrayStore) -> dict[str, Any]:
    return vars(population) | {
        **{name: shelf.put(getattr(population, name)) for name in (*Rows._fields, "random_state")},
        "memory": {name: shelf.put(array) for name, array in population.memory.items()},
        "archive": population.archive and list(map(shelf.put, population.archive)),
    }


def _population(values: dict[str, Any], shelf: ArrayStore) -> Population:
    values |= {name: shelf.get(values[name]) for name in (*Rows._fields, "random_state")}
    values["memory"] = {name: shelf.get(place) for name, place in values["memory"].items()}
    values["archive"] = values["archive"] and Rows(*map(shelf.get, values["archive"]))
    return Population(**values)
