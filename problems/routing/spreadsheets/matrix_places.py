"""Which place of a matrix each row of a table is, and reading the matrices in the rows' order."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from problems.parsing.decoding import MAX_BYTES
from problems.parsing.units import TIME, unit_named
from problems.routing.spreadsheets.cells import RawTable, read_cells
from problems.routing.spreadsheets.matrices import ARRAY_SUFFIX, Matrix, read_array, read_matrix
from problems.routing.spreadsheets.sheets import sheet_named
from problems.routing.spreadsheets.stop_rows import StopRows
from problems.routing.spreadsheets.table import TableRecord

Ids = Mapping[TableRecord, str]
Sources = Mapping[str, Path | Sequence[RawTable] | None]
"""The file or the sheet of "distances" and of "times". None for the one that the options give."""


def read_matrices(
    rows: StopRows, ids: Ids, sources: Sources, order: Sequence[TableRecord]
) -> dict[str, Matrix]:
    """Each has a row and a column for each of `order`."""
    if not sources:
        return {}
    labels = _labels(rows, ids)
    if not all(labels.values()) or len({ids[record] for record in labels}) < len(labels):
        rows.tables[0].errors.raise_any()  # A matrix cannot be matched to invalid ids.
    index_of = {label: index for index, label in enumerate(dict.fromkeys(labels.values()))}
    indices = [index_of[labels[record]] for record in order]
    matrices = ((kind, _read(rows, kind, own, list(index_of))) for kind, own in sources.items())
    return {kind: m._replace(values=m.values[np.ix_(indices, indices)]) for kind, m in matrices}


def _read(
    rows: StopRows, kind: str, source: Path | Sequence[RawTable] | None, labels: Sequence[str]
) -> Matrix:
    options, errors = rows.tables[0].options, rows.tables[0].errors
    path = source or getattr(options, kind)
    if not isinstance(path, Path) or path.suffix.lower() != ARRAY_SUFFIX:
        if isinstance(source, Path):
            source = read_cells(source, options.encoding, MAX_BYTES)
            source = sheet_named(source, kind) or source
        return read_matrix(source or rows.file_or_sheet(kind), kind, labels, errors, options)
    unit = unit_named(options.time_unit or "", TIME) if kind == "times" else None
    return read_array(path, labels, errors)._replace(unit=unit, is_plain=not unit)


def _labels(rows: StopRows, ids: Ids) -> Ids:
    """The id of each row in a matrix. Stops at one address can share a `matrix_id`."""
    if not all("id" in table.columns for table in rows.tables):
        ids = {record: str(number) for number, record in enumerate(rows.records, start=1)}
    own = {record: ids[record] for record in rows.records if not record.cell("matrix_id")}
    stops = {own.get(record) for record in rows.kinds} - {None}
    for record in (record for record in rows.depots if own.get(record) in stops):
        what = f'a matrix could not tell depot "{own[record]}" from the stop with that id'
        record.add_error(what, "Give each its own id.")
    return {r: own[r] if r in own else r.text("matrix_id") for r in rows.records}
