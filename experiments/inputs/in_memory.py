"""Data that is given in memory. It is saved as files, so that a run can be repeated and resumed."""

import csv
import hashlib
import shutil
import tempfile
import weakref
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from operator import length_hint
from pathlib import Path
from typing import Any

import numpy as np

from problems import InputError
from problems.errors import ErrorMessage
from problems.reading import Reading
from problems.routing.limits import MAX_DEPOTS, MAX_MATRIX_STOPS, MAX_STOPS

INSTANCES = "instances"
"""The folder, inside a run's folder, that holds those files."""

_MAX_MATRIX_ROWS = MAX_MATRIX_STOPS + MAX_DEPOTS


def is_table_data(value: Any) -> bool:
    """Whether it is a data frame, a structured array, a mapping of columns, or a list of rows."""
    if isinstance(value, Mapping):
        return bool(value) and all(map(_is_column, value.values()))
    if isinstance(value, list | tuple):
        return bool(value) and all(isinstance(row, Mapping) for row in value)
    return hasattr(value, "columns") or isinstance(value, np.ndarray)


class InMemoryData:
    """The files stay in a temporary folder until the run has a folder of its own."""

    def __init__(self) -> None:
        self._labels: dict[Path, str] = {}

    def save_table(self, name: str, data: Any, max_rows: int = MAX_STOPS + MAX_DEPOTS) -> Path:
        columns = _columns(name, data)
        lengths = set(map(len, columns.values()))
        if len(lengths) != 1 or max(lengths) > max_rows:
            counts = " and ".join(f"{length:,}" for length in sorted(lengths)) or "no"
            raise InputError(
                f"The columns of {name} have {counts} rows. "
                f"Give them all the same number, up to {max_rows:,}."
            )
        return self._save_rows(name, [list(columns), *zip(*columns.values(), strict=True)])

    def save_matrix(self, name: str, data: Any) -> Path:
        """`data` is a frame with ids, a frame with a row for each trip, or plain numbers."""
        if is_table_data(data) and not isinstance(data, np.ndarray) and not _is_numbered(data):
            columns = _columns(name, data)
            return self._save_rows(name, [list(columns), *zip(*columns.values(), strict=False)])
        if length_hint(data) > _MAX_MATRIX_ROWS:
            raise InputError(
                f"The matrix {name} has over {_MAX_MATRIX_ROWS:,} rows. "
                "Give coordinates without a matrix, or split the region."
            )
        try:
            array = np.asanyarray(data)
            array = array / np.timedelta64(1, "m") if array.dtype.kind == "m" else array
            matrix = np.ma.filled(array.astype(np.float64), np.nan)
        except (ValueError, TypeError):
            raise InputError(f"{name} is no matrix of numbers. Give one, or a path.") from None
        return self._save(name, ".npy", lambda path: np.save(path, matrix))

    def save_text(self, name: str, suffix: str, text: str) -> Path:
        return self._save(name, suffix, lambda path: path.write_text(text, encoding="utf-8"))

    def recorded_path(self, path: Path) -> str:
        """The path of any input file as `run.yaml` records it."""
        return f"{INSTANCES}/{path.name}" if path in self._labels else str(path.absolute())

    def files(self) -> dict[str, Path]:
        """The temporary files, by their paths inside a run's folder."""
        return {self.recorded_path(path): path for path in self._labels}

    def reworded(self, message: str) -> str:
        """Replace temporary paths, which would mean nothing to the user, by the data's names."""
        for path, label in self._labels.items():
            message = message.replace(str(path), label)
        return message

    def reworded_reading(self, reading: Reading) -> Reading:
        columns = (each._replace(table=self.reworded(each.table)) for each in reading.columns)
        return replace(
            reading, columns=tuple(columns), notes=tuple(map(self.reworded, reading.notes))
        )

    @contextmanager
    def rewording_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            faults = (ErrorMessage(self.reworded(text), key) for text, key in error.faults)
            error = error.with_faults(faults)
            error.reading = error.reading and self.reworded_reading(error.reading)
            raise error from None

    @cached_property
    def _temporary_folder(self) -> Path:
        folder = tempfile.mkdtemp(prefix="skerry-")
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)

    def _save_rows(self, name: str, rows: Iterable[Sequence[Any]]) -> Path:
        def write(path: Path) -> None:
            with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows(map(_cell, row) for row in rows)

        return self._save(name, ".csv", write)

    def _save(self, name: str, suffix: str, write: Callable[[Path], object]) -> Path:
        write(temporary := self._temporary_folder / f"draft{suffix}")
        with temporary.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        path = temporary.replace(self._temporary_folder / f"{name}-{digest[:12]}{suffix}")
        self._labels[path] = f"<{name}>"
        return path


def _is_column(value: Any) -> bool:
    return hasattr(value, "__len__") and not isinstance(value, str | Mapping)


def _is_numbered(frame: Any) -> bool:
    """Whether its columns have only the numbers that pandas gives by default."""
    return type(getattr(frame, "columns", None)).__name__ == "RangeIndex"


def _columns(name: str, data: Any) -> dict[str, Sequence[Any]]:
    if isinstance(data, np.ndarray):
        if not data.dtype.names:
            raise InputError(
                f"The array {name} has no names for its columns. Give a mapping such as "
                '{"x": array[:, 0], "y": array[:, 1], "demand": demands}.'
            )
        return {column: data[column].tolist() for column in data.dtype.names}
    if not is_table_data(data):
        raise InputError(f"{name} is no table. Give a path, a data frame or a mapping of columns.")
    if isinstance(data, list | tuple):
        return {key: [row.get(key) for row in data] for key in {k: 0 for r in data for k in r}}
    if hasattr(data, "to_pydict"):  # Arrow
        return dict(data.to_pydict())
    if isinstance(data, Mapping):
        return dict(data)
    if len(set(data.columns)) < len(data.columns):
        raise InputError(f"The frame {name} has two columns of one name. Remove one.")
    columns = {str(column): data[column].to_list() for column in data.columns}
    index = getattr(data, "index", None)
    # The index of a pandas frame holds ids if it has a name or text, or matches the columns.
    if index is not None and (
        index.name or index.dtype.kind == "O" or set(index) == set(data.columns)
    ):
        title = str(index.name or ("" if "id" in columns else "id"))
        return {title: index.to_list()} | columns
    return columns


def _cell(value: Any) -> str:
    if value is None or str(value) in ("<NA>", "NaT"):
        return ""
    if isinstance(value, float | np.floating):  # pandas has NaN for an empty cell.
        return "" if np.isnan(value) else repr(float(value)).removesuffix(".0")
    if hasattr(value, "total_seconds"):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
