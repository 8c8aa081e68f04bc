"""Reading a user's distances or travel times: a matrix with or without ids, or a list of trips."""

import math
import re
import reprlib
from collections.abc import Container, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from problems.errors import InputError
from problems.parsing.units import LENGTH, TIME, Unit, unit_named
from problems.population import Array
from problems.reading import ColumnUse
from problems.routing.spreadsheets.cells import RawRow, RawTable
from problems.routing.spreadsheets.chosen_columns import MAP_IT, chosen_names
from problems.routing.spreadsheets.columns import TRIP_COLUMNS
from problems.routing.spreadsheets.errors import ErrorList, format_ids
from problems.routing.spreadsheets.header import CHOSEN, Header, Names, find_header
from problems.routing.spreadsheets.ids import match_ids
from problems.routing.spreadsheets.matrix_entries import Entries
from problems.routing.spreadsheets.matrix_layout import Layout, find_layout, trimmed
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.sheets import shown_first
from problems.routing.spreadsheets.titles import key_of, label_of, unit_in, unit_in_caption

ARRAY_SUFFIX = ".npy"

_ENDS = {end: TRIP_COLUMNS[end] for end in ("from", "to")}
_FAMILIES, _VALUE_COLUMNS = (
    {"distances": LENGTH, "times": TIME},
    {"distances": "distance", "times": "time"},
)
_NUMBER_REMEDY = 'Write a number, 0 or more, or "closed" for a road that must not be driven.'
_SHAPE_REMEDY = "Give a row and a column for each depot and stop."


class Matrix(NamedTuple):
    values: Array
    """A road that a word closes is infinite."""
    where: str
    title: str = "matrix"
    unit: Unit | None = None
    is_plain: bool = True
    """Whether nothing in the file shows the unit."""
    other_columns: tuple[ColumnUse, ...] = ()


def read_array(path: Path, labels: Sequence[str], errors: ErrorList) -> Matrix:
    """Read a matrix in NumPy's .npy format, which has no ids."""
    try:
        stored = np.lib.format.open_memmap(path, "r")
    except Exception:  # A damaged header can make NumPy raise any kind of exception.
        raise InputError(f"{path}: there is no NumPy array here. Check the path.") from None
    size = len(labels)
    if stored.shape != (size, size) or stored.dtype.kind not in "iuf":
        raise InputError(
            f"{path}: the array has the shape {stored.shape} and holds {stored.dtype}. "
            f"Give {size} by {size} numbers, a row and a column for each depot and stop."
        )
    values = _mirrored(np.array(stored, np.float64, order="C"), str(path), errors)
    _refuse_invalid(values, labels, range(1, size + 1), str(path), errors)
    return Matrix(values, str(path))


def read_matrix(
    raw_tables: Sequence[RawTable],
    kind: str,
    labels: Sequence[str],
    errors: ErrorList,
    options: TableOptions,
) -> Matrix:
    """Read a matrix with a row and a column for each of `labels`.

    A file without ids must be in the order of `labels`. `kind` is "distances" or "times".
    """
    raw_tables = shown_first(raw_tables)
    header = find_header(raw_tables, _ENDS, options.columns)
    if header.known >= len(_ENDS):
        return _TripReader(header.table, kind, labels, errors, options).read(header)
    if layout := find_layout(raw_tables, labels):
        return _SquareReader(layout.table, kind, labels, errors, options).read(layout)
    raise InputError(
        f"{raw_tables[0].where}: there is no matrix of the {len(labels):,} places here. Put their "
        f'ids, such as "{labels[0]}", in its first row or column; or give {len(labels):,} rows of '
        "as many numbers; or list the trips in columns from, to and distance or time."
    )


class _Reader:
    def __init__(
        self,
        table: RawTable,
        kind: str,
        labels: Sequence[str],
        errors: ErrorList,
        options: TableOptions,
    ) -> None:
        self._table, self._kind, self._labels = table, kind, labels
        self._errors, self._options, self._family = errors, options, _FAMILIES[kind]
        self._values = np.full((len(labels), len(labels)), math.nan)
        if table.view.is_hidden:
            errors.add_note(table.where, f"this sheet is hidden, but it is read for the {kind}.")

    def _rows_from(self, top: int) -> Iterator[RawRow]:
        return (row for row in self._table.rows() if row[0] >= top)

    def _indices(self, written: Sequence[str] | set[str]) -> dict[str, int]:
        """The index of the place that each of the file's ids names."""
        matches, indices = (
            match_ids(self._labels, written),
            {each: n for n, each in enumerate(self._labels)},
        )
        if respelled := sorted(label for label, known in matches.items() if label != known):
            example = f'"{respelled[0]}" is taken for "{matches[respelled[0]]}"'
            self._errors.add_note(
                self._table.where, f"some ids are spelled in another way: {example}."
            )
        return {label: indices[known] for label, known in matches.items()}

    def _entries(self, sample: Sequence[str], unit: Unit | None) -> Entries:
        if not unit and self._family == TIME:
            unit = unit_named(self._options.time_unit or "", TIME)
        return Entries(
            self._table, sample, self._family, unit, self._options.decimal_mark, self._errors
        )

    def _add_error(self, row: int, what: str, remedy: str = _SHAPE_REMEDY) -> None:
        self._errors.add(self._table.where, row, what, remedy)


class _SquareReader(_Reader):
    def read(self, layout: Layout) -> Matrix:
        index_of = self._indices(layout.columns)
        columns = self._columns(layout, index_of)
        head = [cells for row, cells in self._table.head if row >= layout.top]
        sample = [cells[n] for cells in head for n in columns[:1000] if n < len(cells)]
        entries = self._entries(sample, self._stated_unit(layout, index_of))
        rows = [0] * len(self._labels)
        for row, label, cells in self._labelled_rows(layout, min(columns)):
            if label not in index_of and entries.is_plain and unit_in_caption(label, self._family):
                self._add_error(row, f'"{label}" names a unit', "Move it above the matrix.")
            elif label not in index_of:
                index_of |= self._indices([label]) if label not in layout.columns else {}
            if (index := index_of.get(label)) is not None:
                if rows[index]:
                    self._add_error(row, f'"{label}" is also in row {rows[index]}', "Remove one.")
                texts = [cells[column] if column < len(cells) else "" for column in columns]
                rows[index], texts[index] = row, "0"
                self._values[index] = entries.numbers(row, texts)
        values = _mirrored(self._values, self._table.where, self._errors)
        if missing := [
            self._labels[n] for n, row in enumerate(rows) if not row and np.isnan(values[n]).any()
        ]:
            self._add_error(0, f"there is no row for {format_ids(missing)}")
        _refuse_invalid(values, self._labels, rows, self._table.where, self._errors)
        return Matrix(values, self._table.where, unit=entries.unit, is_plain=entries.is_plain)

    def _stated_unit(self, layout: Layout, ids: Container[str]) -> Unit | None:
        """The unit in the corner, a title or the sheet's name."""
        above = (cells[:3] for row, cells in reversed(self._table.head) if row < layout.top)
        captions = [cell for cells in above for cell in cells if cell and cell not in ids]
        captions = [cell for cell in captions if cell not in layout.columns[1:]]
        if any(re.fullmatch(r"to\W+from", caption.casefold()) for caption in captions):
            note = 'the corner says "to" first, but each row is read as the trips from its place.'
            self._errors.add_note(self._table.where, note)
        for caption in (*captions, self._table.sheet or ""):
            if unit := unit_in_caption(caption, self._family):
                return unit
        for caption in captions:
            if unit := unit_in_caption(caption, LENGTH if self._family == TIME else TIME):
                what = f"the {self._kind} cannot be in {unit.symbol}"
                self._add_error(
                    0, what, "Check that this is the right matrix, or correct its unit."
                )
        return None

    def _columns(self, layout: Layout, index_of: dict[str, int]) -> list[int]:
        """The cell of each place in a row."""
        found = [
            (index_of[label], n) for n, label in enumerate(layout.columns) if label in index_of
        ]
        if len(columns := dict(found)) < len(found):
            self._add_error(layout.header, "an id stands over two columns", "Remove one.")
        if missing := [label for n, label in enumerate(self._labels) if n not in columns]:
            side = "column" if layout.header else "row"
            self._add_error(layout.header, f"there is no {side} for {format_ids(missing)}")
            self._errors.raise_any()
        return [columns[index] for index in range(len(self._labels))]

    def _labelled_rows(self, layout: Layout, first: int) -> Iterator[tuple[int, str, list[str]]]:
        given = iter(layout.rows or ())
        for row, cells in self._rows_from(layout.top):
            label = (
                next(given, "") if layout.rows else label_of(next(filter(None, cells[:first]), ""))
            )
            if label and len(trimmed(cells)) <= len(layout.columns):
                yield row, label, cells
            elif layout.header:
                self._add_error(row, "this row does not fit the header")
            else:
                self._add_error(row, f"there is more here than {len(self._labels):,} places need")
                return


class _TripReader(_Reader):
    def read(self, header: Header) -> Matrix:
        top, titles = header.row
        chosen = chosen_names(titles, self._options, TRIP_COLUMNS)
        found = self._columns(top, titles, chosen)
        value = found[-1]
        sample = [cells[value] for row, cells in self._table.head if row > top and cells[value:]]
        unit = unit_in(chosen.get(value, ""), self._family) or unit_in(titles[value], self._family)
        entries = self._entries(sample, unit)
        index_of = self._indices(self._written_ids(top, found[:2]))
        listed = np.eye(len(self._labels), dtype=bool)
        for row, cells in self._rows_from(top + 1):
            origin, target, cell = (cells[p] if p < len(cells) else "" for p in found)
            one, other = (index_of.get(label_of(end)) for end in (origin, target))
            if len(trimmed(cells)) > len(titles):
                self._add_error(row, "this row does not fit the header")
            if one is None or other is None or one == other:
                continue
            trip = f'the trip from "{origin}" to "{target}"'
            if listed[one, other]:
                self._add_error(row, f"{trip} is listed a second time", "Remove one.")
            listed[one, other], self._values[one, other] = True, entries.number(row, cell)
            if not self._values[one, other] >= 0:
                shown = reprlib.repr(str(cell)) if cell else "empty"
                self._add_error(row, f"{trip} is {shown}", _NUMBER_REMEDY)
        values = _mirrored(self._values, self._table.where, self._errors)
        if (missing := np.isnan(values) & ~listed).any():
            origin, target = (
                self._labels[end] for end in divmod(int(missing.argmax()), len(listed))
            )
            what = f'trips are missing: {missing.sum():,}, such as from "{origin}" to "{target}"'
            self._add_error(0, what, "List every trip, in both directions or each in only one.")
        ends = (
            ColumnUse(self._table.where, titles[n], end)
            for end, n in zip(_ENDS, found, strict=False)
        )
        return Matrix(
            values, self._table.where, titles[value], entries.unit, entries.is_plain, tuple(ends)
        )

    def _columns(self, top: int, titles: list[str], chosen: dict[int, str]) -> list[int]:
        """The indices of the origin, the destination and the value."""
        names = Names(TRIP_COLUMNS)
        meanings = [dict(names.meanings_of(chosen.get(n, title))) for n, title in enumerate(titles)]
        found, ignored = [], set(map(key_of, self._options.ignore_columns or ()))
        others = (title for title, own in zip(titles, meanings, strict=True) if not own)
        if unread := [title for title in others if key_of(title) not in ("", *ignored)]:
            self._errors.add_note(
                self._table.where,
                f"these columns are not read, even if they are rules: {format_ids(unread)}.",
            )
        for column in (*_ENDS, _VALUE_COLUMNS[self._kind]):
            ranked = [
                (CHOSEN if n in chosen else m[column], n)
                for n, m in enumerate(meanings)
                if column in m
            ]
            if not ranked:
                remedy = f"Add it, or {MAP_IT.format(column)}."
                self._add_error(top, f"the header has no column {column}", remedy)
                self._errors.raise_any()
            found.append(min(ranked)[1])
        return found

    def _written_ids(self, top: int, columns: Sequence[int]) -> set[str]:
        """The file's ids. Once it has spelled all as the stops do, others do not matter."""
        written, unseen = set[str](), set(self._labels)
        for _, cells in self._rows_from(top + 1):
            written.update(ends := [label_of(cells[n]) for n in columns if n < len(cells)])
            unseen.difference_update(ends)
            if not unseen:
                break
        return written


def _mirrored(values: Array, where: str, errors: ErrorList) -> Array:
    """Clear the diagonal. If each trip is given in one direction only, copy it to the other."""
    np.fill_diagonal(values, 0)
    if len(values) < 2 or all(0 < values[ends] < np.inf for ends in ((0, 1), (1, 0))):
        return values
    is_blank = np.isnan(values)
    if not is_blank.any() and len(values) > 2:  # Many programs fill the other triangle with 0 or x.
        is_blank = values == 0
        if not (np.isinf(values) & np.isinf(values.T)).any():
            is_blank |= np.isinf(values)
    np.fill_diagonal(is_blank, True)
    if not (is_blank | is_blank.T).all() or is_blank.all():
        return values
    errors.add_note(where, "each trip is given in one direction, and is taken to be the same back.")
    return np.where(is_blank, values.T, values)


def _refuse_invalid(
    values: Array, labels: Sequence[str], rows: Sequence[int], where: str, errors: ErrorList
) -> None:
    for label, row, own in zip(labels, rows, values, strict=True):
        if row and len(bad := np.flatnonzero(~(own >= 0))):
            targets = format_ids([labels[index] for index in bad.tolist()])
            what = f'there is no valid number from "{label}" to {targets}'
            errors.add(where, row, what, _NUMBER_REMEDY)
