"""The sheets of an xlsx file, with each cell as text."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl import load_workbook

from problems.errors import InputError
from problems.parsing.numbers import NumericCell
from problems.routing.spreadsheets.sheet_view import SheetView, filled_down, view_of

MAX_UNPACKED_BYTES = 256 * 2**20

_MAX_ROWS = 2**20
_UNCOMPUTED_FORMULA = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_ROW_FROM_A_NUMBER = re.compile(
    rb'<c r="[A-Z]+[0-9]+"(?: s="[0-9]+")?(?: t="n")?><v>[-0-9](?:[^<]*+<(?!/row>))*+'
)
_EXCELS_FIRST_DAY = datetime(1899, 12, 31)


class Worksheet(NamedTuple):
    cells: Callable[[], Iterator[list[str]]]
    """A function that iterates over the rows."""
    least_rows: int
    """How many rows certainly hold a number. Counting them is far quicker than reading them."""
    view: SheetView


def sheets_of(path: Path, data: bytes) -> dict[str, Worksheet]:
    """The sheets by name."""
    with _refusing_damaged_file(path):
        with zipfile.ZipFile(io.BytesIO(data)) as zip_file:
            parts = [part for part in zip_file.infolist() if part.filename.endswith(".xml")]
            if sum(part.file_size for part in parts) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path}: unpacked, the workbook is over {MAX_UNPACKED_BYTES // 2**20} MB. "
                    "Remove what is not needed, or save a matrix as CSV."
                )
            uncomputed, counts, shown = False, {}, {}
            for part in parts:
                xml = zip_file.read(part)
                uncomputed = uncomputed or bool(_UNCOMPUTED_FORMULA.search(xml))
                counts[part.filename] = sum(1 for _ in _ROW_FROM_A_NUMBER.finditer(xml))
                shown[part.filename] = view_of(xml)
        books = [
            load_workbook(io.BytesIO(data), read_only=True, data_only=computed, keep_links=False)
            for computed in (True, False)[: 1 + uncomputed]
        ]
        sheets = {}
        for views in zip(*(book.worksheets for book in books), strict=True):
            name = getattr(views[0], "_worksheet_path", "")
            view = shown.get(name, SheetView())._replace(
                is_hidden=views[0].sheet_state != "visible"
            )
            rows = partial(_shown_rows, path, views, view)
            sheets[views[0].title] = Worksheet(rows, counts.get(name, 0), view)
        return sheets


def _shown_rows(path: Path, views: tuple[Any, ...], view: SheetView) -> Iterator[list[str]]:
    return filled_down(_rows(path, views), view.merged)


def _rows(path: Path, views: tuple[Any, ...]) -> Iterator[list[str]]:
    """The rows of a sheet.

    The first view has its values, and a second one may have its formulas.
    """
    for view in views:
        view.reset_dimensions()  # Some programs write wrong dimensions.
    rows = zip(*(view.iter_rows() for view in views), strict=True)
    for _ in range(_MAX_ROWS):
        with _refusing_damaged_file(path):
            if (row := next(rows, None)) is None:
                return
            # A formula without a computed value must not be read as an empty cell.
            cells = [
                _text(last.value) if cell.value is None and cell.data_type == "n" else _shown(cell)
                for cell, last in zip(row[0], row[-1], strict=True)
            ]
        yield cells


def _shown(cell: Any) -> str:
    """A number keeps what its format adds to its meaning, as in 0000 or 0.0 "t"."""
    text = _text(cell.value)
    if isinstance(text, NumericCell) and cell.has_style:
        code = re.sub(r'[_*].|["\\\]]|\[\$', "", cell.number_format.partition(";")[0])
        if code in ("0000", "00:00", "0:00") and text.isdigit():
            digits = text.zfill(4)
            text.padded = f"{digits[:-2]}:{digits[-2:]}" if ":" in code else digits
        elif match := re.fullmatch(r" *(?:[#0,.]+|General) *([^\W\d].{0,20})", code):
            text.suffix = match[1]
    return text


def _text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value)
        case int() | float():
            return NumericCell(repr(value).removesuffix(".0"))
        case datetime() if value.year <= _EXCELS_FIRST_DAY.year + 1:  # A time of over a day.
            return _text(value - _EXCELS_FIRST_DAY)
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        case time():
            return _text(datetime.combine(datetime.min, value) - datetime.min)
    return str(value).strip()


@contextmanager
def _refusing_damaged_file(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and other unused parts.
            yield
    except (InputError, MemoryError):
        raise
    except Exception:  # A damaged file can make openpyxl raise any kind of exception.
        raise InputError(
            f"{path}: this is not an xlsx workbook, or it is damaged or has a password. "
            "Save it as .xlsx or CSV."
        ) from None
