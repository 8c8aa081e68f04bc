"""Parsing numbers and clock times in the notations of different countries."""

import math
import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

POINT, COMMA = ".", ","

NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")

_AMBIGUOUS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}(?P<gap>[.,'\u2019 \xa0\u202f])[0-9]{3}(?:(?P=gap)[0-9]{3})*)"
    r"(?:(?!(?P=gap))(?P<mark>[.,])(?P<decimals>[0-9]*))?"
)
_CLOCK = re.compile(
    r"(?:(?P<day>[0-9]{4}-[0-9]{2}-[0-9]{2})[ T])?(?P<hours>[0-9]{1,3})"
    r"(?:(?P<colon>[:h])(?P<minutes>[0-5][0-9])?(?::(?P<seconds>[0-5][0-9](?:\.[0-9]+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?",
    re.IGNORECASE,
)


class NumericCell(str):
    """The text of a workbook cell that is stored as a number. Its point is a decimal point."""


class Clock(NamedTuple):
    minutes: float
    """Minutes after midnight."""
    day: int | None
    """The ordinal of the date, if there is one."""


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


def parse_clock(text: str) -> Clock | None:
    """Parse a time such as 8:30, 08:30:15, 8h30, 2 pm, 26:00 (next day) or 2026-03-01 08:30."""
    match = _CLOCK.fullmatch(text)
    if not match or not (match["colon"] or match["half"]):
        return None
    if not match["minutes"] and (match["colon"] == ":" or match["seconds"]):
        return None
    hours = int(match["hours"])
    if half := match["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half.lower() == "p" else 0)
    try:
        day = date.fromisoformat(match["day"]).toordinal() if match["day"] else None
    except ValueError:
        return None
    return Clock(60 * hours + int(match["minutes"] or 0) + float(match["seconds"] or 0) / 60, day)
