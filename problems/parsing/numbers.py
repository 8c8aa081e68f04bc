"""Parsing numbers in the notations of different countries."""

import math
import re
from collections.abc import Iterable, Sequence

POINT, COMMA = ".", ","

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")

_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}(?P<gap>[.,'\u2019 \xa0\u202f])[0-9]{3}(?:(?P=gap)[0-9]{3})*)"
    r"(?:(?!(?P=gap))(?P<mark>[.,])(?P<decimals>[0-9]*))?"
)


class NumericCell(str):
    """The text of a workbook cell that is stored as a number. Its point is a decimal point."""

    suffix = ""
    """Any text, such as a unit, that the cell's format shows after the number."""
    padded = ""
    """The number as it is shown, if the format adds leading zeros or a colon."""


def is_ambiguous(text: str) -> bool:
    """Whether a number has two readings, like 1,250, which can mean 1250 or 1.25."""
    return not isinstance(text, NumericCell) and bool(_AMBIGUOUS.fullmatch(text))


def parse_number(text: str, mark: str = POINT) -> float | None:
    """Parse a finite number, or return None. `mark` is the decimal mark if it is ambiguous."""
    if text.isascii() and text.isdigit() and len(text) < 99:
        return float(text)
    if is_ambiguous(text):
        return float(text.replace(COMMA, POINT) if mark in text else re.sub("[.,]", "", text))
    text = text.replace("\u2212", "-")
    if not NUMBER.fullmatch(plain := text.replace(COMMA, POINT)):
        if not (match := _GROUPED.fullmatch(text)):
            return None
        plain = f"{match[1].replace(match['gap'], '')}.{match['decimals'] or ''}"
    return value if math.isfinite(value := float(plain)) else None


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that the unambiguous numbers among these texts use or imply."""
    marks = set()
    for text in {text for text in texts if not isinstance(text, NumericCell)}:
        if is_ambiguous(text) or not (POINT in text or COMMA in text):
            continue
        if NUMBER.fullmatch(text.replace(COMMA, POINT)):
            marks.add(COMMA if COMMA in text else POINT)
        elif match := _GROUPED.fullmatch(text):
            marks.add(match["mark"] or (COMMA if match["gap"] == POINT else POINT))
    return marks


def infer_decimal_mark(shown: set[str], separator: str | None, cells: Sequence[str]) -> str | None:
    """Infer the decimal mark of `cells`, or return None if it is in doubt.

    `shown` has the marks that unambiguous numbers use. If there are none, the separator decides:
    for example, files with semicolons usually have decimal commas.
    """
    if shown:
        return min(shown) if len(shown) == 1 else None
    used = {mark for cell in cells if is_ambiguous(cell) for mark in (POINT, COMMA) if mark in cell}
    if used == {COMMA}:
        return COMMA if separator == ";" else None
    if used == {POINT} and separator != ";":
        return POINT if separator == "," or not any(map(str.isdigit, cells)) else None
    return None if used else POINT
