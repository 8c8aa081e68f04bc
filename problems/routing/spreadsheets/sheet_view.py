"""What a worksheet hides and merges. The library's streaming reader does not report it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_MAX_COLUMNS = 16_384
_MERGED = re.compile(
    rb"<(?:\w+:)?mergeCell\s[^<>]*?ref=[\"']([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})"
)
_HIDDEN = re.compile(rb"\s(?:hidden=[\"'](?:1|true)|(?:ht|width)=[\"']0(?:\.0*)?)[\"']")


class Block(NamedTuple):
    """Merged cells. Rows count from 1 and columns from 0, and both ends are included."""

    top: int
    bottom: int
    left: int
    right: int


class SheetView(NamedTuple):
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    merged: tuple[Block, ...] = ()


def view_of(xml: bytes) -> SheetView:
    merged = tuple(
        Block(int(top), int(bottom), _column_index(left), _column_index(right))
        for left, top, right, bottom in _MERGED.findall(xml)
    )
    if not any(word in xml for word in (b"hidden=", b'ht="0', b'width="0')):
        return SheetView(merged=merged)
    rows, columns, number = set[int](), set[int](), 0
    for name, tag in re.findall(rb"<(?:\w+:)?(row|col)\b([^<>]*)>", xml):
        if name == b"row":
            number = _attribute(tag, b"r") or number + 1
            rows.update([number] if _HIDDEN.search(tag) else ())
        elif _HIDDEN.search(tag) and len(columns) < _MAX_COLUMNS:
            last = min(_attribute(tag, b"max"), _MAX_COLUMNS)
            columns.update(range(_attribute(tag, b"min") - 1, last))
    return SheetView(False, frozenset(rows), frozenset(columns), merged)


def filled_down(rows: Iterator[list[str]], merged: tuple[Block, ...]) -> Iterator[list[str]]:
    """Repeat each merged cell in all its rows. A row that has nothing else stays blank."""
    waiting = sorted((block for block in merged if block.bottom > block.top), reverse=True)
    held: dict[int, tuple[int, str]] = {}
    for number, cells in enumerate(rows, start=1):
        held = {column: each for column, each in held.items() if each[0] >= number}
        if held and any(cell for column, cell in enumerate(cells) if column not in held):
            cells += [""] * (max(held) + 1 - len(cells))
            for column, (_, text) in held.items():
                cells[column] = text
        while waiting and waiting[-1].top <= number:
            if (block := waiting.pop()).left < len(cells):
                held[block.left] = block.bottom, cells[block.left]
        yield cells


def _attribute(tag: bytes, name: bytes) -> int:
    match = re.search(rb"\s" + name + rb"=[\"']([0-9]{1,7})", tag)
    return int(match[1]) if match else 0


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1
