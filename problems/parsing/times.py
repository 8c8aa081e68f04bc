"""Parsing clock times, durations and time windows."""

import re
from datetime import date
from typing import NamedTuple

_CLOCK = re.compile(
    r"(?:(?P<day>[0-9]{4}([-/])[0-9]{2}\2[0-9]{2})[ T])?(?P<hours>[0-9]{1,3})"
    r"(?:(?P<colon>[:h])(?P<minutes>[0-5][0-9])?(?::(?P<seconds>[0-5][0-9](?:\.[0-9]+)?))?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
    r"\s*(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[+-])(?P<ahead>[01][0-9]):?(?P<more>[03][05]|45)?)?",
    re.IGNORECASE,
)
_LOCAL_DATE = re.compile(r"([0-9]{1,2})([./-])([0-9]{1,2})\2([0-9]{4}),? +(.*)")
_PARTS = re.compile(
    r"(?:P(?:0D)?T)?(?:([0-9]{1,6})\s*h[a-z]*)?\s*(?:([0-9]{1,6})\s*m(?:in[a-z]*)?)?"
    r"\s*(?:([0-9]{1,6})\s*s(?:ec[a-z]*)?)?",
    re.IGNORECASE,
)
_BETWEEN_ENDS = re.compile(r"\s*(?:[-\u2013\u2014/;,~]|\.\.|\bto\b|\buntil\b)\s*", re.IGNORECASE)
_PLAIN_END = re.compile(r"(?:[0-9]+(?:[.,][0-9]+)?\s*[a-z]{0,7})?", re.IGNORECASE)


class Clock(NamedTuple):
    minutes: float
    """Minutes after midnight."""
    day: int | None = None
    """The ordinal of the date, if there is one."""
    zone: int | None = None
    """The minutes by which its time zone is ahead of UTC, if it names one."""


def parse_clock(text: str) -> Clock | None:
    """Parse a time such as 8:30, 8h30, 2 pm, 26:00 (next day) or 2026-03-01T08:30:15+01:00."""
    match = _CLOCK.fullmatch(text)
    if not match or not (match["colon"] or match["half"]):
        return None
    if not match["minutes"] and (match["colon"] == ":" or match["seconds"]):
        return None
    if match["sign"] == "-" and not (match["day"] and (match["seconds"] or "T" in text)):
        return None  # 08:00-12:00 is a window.
    hours = int(match["hours"])
    if half := match["half"]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if half.lower() == "p" else 0)
    try:
        day = match["day"] and date.fromisoformat(match["day"].replace("/", "-")).toordinal()
    except ValueError:
        return None
    ahead = 60 * int(match["ahead"] or 0) + int(match["more"] or 0)
    zone = (-ahead if match["sign"] == "-" else ahead) if match["zone"] else None
    minutes = 60 * hours + int(match["minutes"] or 0) + float(match["seconds"] or 0) / 60
    return Clock(minutes, day or None, zone)


def parse_local_clock(text: str, day_first: bool) -> Clock | None:
    """Like `parse_clock`, but the year may come last. With dots, the day is always first."""
    if match := _LOCAL_DATE.fullmatch(text):
        day, month = (match[1], match[3])[:: 1 if day_first or match[2] == "." else -1]
        text = f"{match[4]}-{month:0>2}-{day:0>2} {match[5]}"
    return parse_clock(text)


def parse_compact_clock(text: str) -> Clock | None:
    """Parse a time without a colon, such as 0850 or 850."""
    match = re.fullmatch("([0-3]?[0-9])([0-5][0-9])", text)
    return Clock(60.0 * int(match[1]) + int(match[2])) if match else None


def parse_duration(text: str) -> float | None:
    """The minutes of a duration such as 1:30, 1h 30min or PT1H30M."""
    days, found, rest = text.partition(" days ")  # As pandas writes it.
    if found and days.isdecimal() and len(days) < 7 and (clock := parse_clock(rest)):
        return 24 * 60 * int(days) + clock.minutes
    if clock := parse_clock(text):
        return clock.minutes if clock.day is None and clock.zone is None else None
    if not (match := _PARTS.fullmatch(text)) or not any(match.groups()):
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return 60 * hours + minutes + seconds / 60


def split_window(text: str) -> tuple[str, str] | None:
    """The two ends of a window such as 08:00-12:00 or [480, 720]. One may be empty."""
    text = re.sub(
        r"^from\s+(?=.*(-|to|until))|\s*uhr$", "", text.strip("[]() "), flags=re.IGNORECASE
    )
    text = re.sub(r"^(?:before|by)\s", "-", text, flags=re.IGNORECASE)
    text = re.sub(r"^(?:after|from)\s(.*)", r"\1-", text, flags=re.IGNORECASE)
    for mark in _BETWEEN_ENDS.finditer(text if len(text) < 99 else ""):
        ends = text[: mark.start()], text[mark.end() :]
        if any(ends) and all(map(_is_end, ends)) and not re.fullmatch("[0-9]+,[0-9]+", text):
            return _completed(*ends)
    return None


def _completed(start: str, end: str) -> tuple[str, str]:
    """Give each end what only the other says, as in 1-3 pm or 2026-03-01 08:00-12:00."""
    last = parse_clock(end)
    if last and last.day is None and (day := re.match(r"\S{8,10}[ T](?=[0-9])", start)):
        return start, day[0] + end
    if last and re.fullmatch("[0-9]{1,2}(:[0-9]{2})?", start):
        halves = (
            (" pm", " am")
            if re.search(r"[ap]\.?m", end, re.IGNORECASE)
            else ("h",) * end.endswith("h")
        )
        for text in (start + half for half in halves):
            if (first := parse_clock(text)) and first.minutes <= last.minutes:
                return text, end
    return start, end


def _is_end(text: str) -> bool:
    clocks = (parse_local_clock(text, day_first) for day_first in (True, False))
    return any(clocks) or bool(_PLAIN_END.fullmatch(text))
