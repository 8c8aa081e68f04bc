"""Writing xlsx files in which text is never taken for a formula."""

import io
from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta
from typing import Any

from experiments.formatting import printable

_ROWS_MEASURED = 200
_MAX_COLUMN_WIDTH = 45


def workbook_of(sheets: Mapping[str, Sequence[Sequence[Any]]], bold: Collection[int] = ()) -> bytes:
    """The bytes of a workbook. The first row of each sheet is its header.

    `bold` has the numbers, counted from 0, of other bold rows in the first sheet.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book, bold_font = Workbook(write_only=True), Font(name="Calibri", size=11, bold=True)
    left, right = Alignment("left", indent=1), Alignment("right")
    for title, rows in sheets.items():
        sheet: Any = book.create_sheet(title)
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        columns = list(zip(*rows[:_ROWS_MEASURED], strict=True))
        alignments = [
            left if any(isinstance(c, str) for c in each[1:]) else right for each in columns
        ]
        for number, column in enumerate(columns, start=1):
            width = max(len(f"{cell:.9g}" if type(cell) is float else str(cell)) for cell in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(
                width + 3, _MAX_COLUMN_WIDTH
            )
        for number, row in enumerate(rows):
            cells = [WriteOnlyCell(sheet, printable(v) if isinstance(v, str) else v) for v in row]
            for cell, value, alignment in zip(cells, row, alignments, strict=True):
                if isinstance(value, str):
                    cell.data_type = "s"  # Otherwise text that begins with = is a formula.
                    cell.alignment = alignment
                elif isinstance(value, timedelta):
                    cell.number_format = "[hh]:mm"
                if not number or number in bold:
                    cell.font = bold_font
            sheet.append(cells)
        bold = ()
    book.save(file := io.BytesIO())
    return file.getvalue()
