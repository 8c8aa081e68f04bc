"""Writing xlsx files in which text is never taken for a formula.

openpyxl lays out the workbook and its styles. The rows are written here, because it would take
ten times as long over them.
"""

import io
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from html import escape
from itertools import product
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from experiments.formatting import printable

Rows = Sequence[Sequence[Any]]

_ROWS_MEASURED = 200
_MAX_COLUMN_WIDTH = 45
_MAX_CELL_LENGTH = 32_767
_STYLES = ("number", "clock", "left", "right")
_MINUTES_PER_DAY = 24 * 60


class ClockText(str):
    """Hours and minutes, such as 26:05, which a workbook stores as a time."""

    __slots__ = ()


def workbook_of(sheets: Mapping[str, Rows], bold: Collection[int] = ()) -> bytes:
    """The bytes of a workbook. The first row of each sheet is its header.

    `bold` has the numbers, counted from 0, of other bold rows in the first sheet.
    """
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _lay_out(book.create_sheet(title), rows)
    styles = _add_styles(book.worksheets[0])
    book.save(empty := io.BytesIO())
    contents = {sheet.path.lstrip("/"): sheets[sheet.title] for sheet in book.worksheets}

    filled = io.BytesIO()
    with ZipFile(empty) as source, ZipFile(filled, "w", ZIP_DEFLATED, compresslevel=3) as target:
        for name in source.namelist():
            if name not in contents:
                target.writestr(name, source.read(name))
                continue
            with io.TextIOWrapper(target.open(name, "w"), "utf-8", newline="") as part:
                part.writelines(
                    _sheet_xml(source.read(name).decode(), contents[name], styles, bold)
                )
            bold = ()
    return filled.getvalue()


def _lay_out(sheet: Any, rows: Rows) -> None:
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    for letter, column in _measured_columns(rows).items():
        width = max(len(f"{cell:.9g}" if type(cell) is float else str(cell)) for cell in column)
        sheet.column_dimensions[letter].width = min(width + 3, _MAX_COLUMN_WIDTH)


def _measured_columns(rows: Rows) -> dict[str, Sequence[Any]]:
    """The top of each column, by the column's letter."""
    from openpyxl.utils import get_column_letter

    columns = enumerate(zip(*rows[:_ROWS_MEASURED], strict=True), start=1)
    return {get_column_letter(number): column for number, column in columns}


def _add_styles(sheet: Any) -> dict[tuple[str, bool], int]:
    """Add the styles to the sheet's workbook. Return their numbers, by name and boldness."""
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font

    numbers = {}
    for name, is_bold in product(_STYLES, (False, True)):
        cell = WriteOnlyCell(sheet)
        if name == "clock":
            cell.number_format = "[hh]:mm"
        elif name != "number":
            cell.alignment = Alignment("left", indent=1) if name == "left" else Alignment("right")
        if is_bold:
            cell.font = Font(name="Calibri", size=11, bold=True)
        numbers[name, is_bold] = cell.style_id
    return numbers


def _sheet_xml(
    empty: str, rows: Rows, styles: Mapping[tuple[str, bool], int], bold: Collection[int]
) -> Iterator[str]:
    """The XML of an empty sheet with the rows put in, in pieces."""
    sides = {
        letter: "left" if any(type(cell) is str for cell in column[1:]) else "right"
        for letter, column in _measured_columns(rows).items()
    }
    head, tail = re.split(r"<sheetData\s*/>|<sheetData>\s*</sheetData>", empty)
    corner = f"{next(reversed(sides), 'A')}{len(rows)}"
    yield re.sub('<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', head) + "<sheetData>"
    for number, row in enumerate(rows, start=1):
        is_bold, cells = number == 1 or number - 1 in bold, []
        for (letter, side), value in zip(sides.items(), row, strict=True):
            if value is not None:
                style, content = _cell_xml(value, side)
                cells.append(f'<c r="{letter}{number}" s="{styles[style, is_bold]}" {content}</c>')
        yield f'<row r="{number}">{"".join(cells)}</row>'
    yield "</sheetData>" + tail


def _cell_xml(value: Any, side: str) -> tuple[str, str]:
    """The name of a cell's style, and its XML from the attribute that gives its type."""
    if type(value) is int or (isinstance(value, float) and math.isfinite(value)):
        return "number", f't="n"><v>{value}</v>'
    if isinstance(value, bool):
        return "number", f't="b"><v>{value:d}</v>'
    if isinstance(value, ClockText):
        hours, minutes = map(int, value.split(":"))
        return "clock", f't="n"><v>{(60 * hours + minutes) / _MINUTES_PER_DAY}</v>'
    text = escape(printable(str(value))[:_MAX_CELL_LENGTH], quote=False)
    space = ' xml:space="preserve"' if text != text.strip() else ""
    return side, f't="inlineStr"><is><t{space}>{text}</t></is>'
