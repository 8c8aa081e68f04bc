"""Reading a text file line by line, so that each error has a line number."""

import re
import reprlib
from collections import deque
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from problems.errors import InputError
from problems.parsing.numbers import COMMA, NUMBER, POINT, decimal_marks, is_ambiguous, parse_number

MAX_MAGNITUDE = 1e12

STARTS_WITH_A_NUMBER = re.compile(r"[+-]?\.?[0-9][-+0-9.,eE\s]*$")

_SAMPLE_CHARACTERS = 2**16
_MAX_TITLE_LINES = 10
_NUMERIC_LINE = re.compile(r"""[-+0-9.,;eE"\s]*""")


def show(number: float) -> str:
    """Format a number for a file or a message. A whole number has no decimal point."""
    return f"{number:.15g}"


class LineReader:
    """Reads the non-blank lines of a file in order. `layout` describes the format in errors."""

    def __init__(self, path: Path, text: str, layout: str) -> None:
        self.number = 0
        """The number of the line that was taken last."""
        self._path = path
        self._layout = layout
        sample = [line.strip(",; \t") for line in text[:_SAMPLE_CHARACTERS].split("\n")]
        numeric_lines = [line.replace('"', "") for line in sample if _NUMERIC_LINE.fullmatch(line)]
        # If spaces or semicolons separate the numbers, a comma between digits is part of a number.
        self._commas_separate = not any(
            re.search(r"[0-9][\s;]+[-+.0-9]", line) for line in numeric_lines
        )
        words = (word for line in numeric_lines for word in re.split(r"[\s;]+", line))
        marks = set() if self._commas_separate else decimal_marks(words)
        self._decimal_mark = marks.pop() if len(marks) == 1 else None
        self._unread = self._cleaned(text)
        self._lookahead = deque(islice(self._unread, _MAX_TITLE_LINES + 1))

    def _cleaned(self, text: str) -> Iterator[tuple[int, str]]:
        """The numbered lines, without comments or a spreadsheet's separators and quotes."""
        for number, match in enumerate(re.finditer(r".*\n|.+", text), start=1):
            line = match[0].replace("\xa0", " ")
            if any(sign in line for sign in ',;"'):
                line = re.sub(r'[;"]|(?<![0-9]),|,(?![0-9])', " ", line)
                line = line.replace(COMMA, " ") if self._commas_separate else line
            if (line := line.strip()) and not line.startswith("#"):
                yield number, line

    def skip_title(self, start: re.Pattern[str]) -> None:
        """Skip any title lines above the first line that matches `start`."""
        fits = [bool(start.match(line)) for _, line in self._lookahead]
        for _ in range(fits.index(True) if any(fits) else 0):
            self.take("a title")

    def error(self, message: str, number: int | None = None) -> InputError:
        return InputError(f"{self._path}, line {number or self.number}: {message}")

    def unexpected(self, what: str, found: str) -> InputError:
        return self.error(f"expected {what}, found {reprlib.repr(found)}. {self._layout}")

    def peek(self) -> str:
        """The next line without taking it; empty at the end of the file."""
        return self._lookahead[0][1] if self._lookahead else ""

    def take(self, what: str) -> str:
        """Take the next line. `what` names its content, for the error if the file ends here."""
        if not self._lookahead:
            raise self.error(
                f"the file ends here, before {what}. It is cut off, or a count in it is too "
                "high: fetch it again or correct the count."
            )
        self.number, line = self._lookahead.popleft()
        self._lookahead.extend(islice(self._unread, 1))
        return line

    def numbers(self, what: str, widths: tuple[int, ...] | None = (1,)) -> list[float]:
        """Take a line of numbers. Their count must be in `widths`, unless that is None."""
        return self.parse(self.take(what), what, widths)

    def parse(self, text: str, what: str, widths: tuple[int, ...] | None = (1,)) -> list[float]:
        """Like `numbers`, for a part of the line last taken."""
        words = text.split()
        if COMMA in text or (self._decimal_mark == COMMA and POINT in text):
            words = [self._with_decimal_point(word) for word in words]
        if (widths and len(words) not in widths) or not all(map(NUMBER.fullmatch, words)):
            raise self.unexpected(what, " ".join(words))
        values = [float(word) for word in words]
        if max(map(abs, values), default=0) > MAX_MAGNITUDE:
            raise self.error(f"{what}: numbers end at {MAX_MAGNITUDE:g}. Use a larger unit.")
        return values

    def _with_decimal_point(self, word: str) -> str:
        if is_ambiguous(word) and not self._decimal_mark:
            raise self.error(
                f"the mark in {word} may part thousands or decimals. "
                "Write the number with a decimal point, or with no mark."
            )
        value = parse_number(word, self._decimal_mark or POINT)
        return word if value is None else repr(value)

    def amount(self, what: str, text: str | None = None) -> float:
        """Read a non-negative number from the next line, or from `text` of the current line."""
        [value] = self.parse(self.take(what) if text is None else text, what)
        if value < 0:
            raise self.error(f"{what} is {show(value)}. Make it 0 or more.")
        return value

    def count(self, what: str, text: str | None = None, *, most: int) -> int:
        """Read a whole number from 1 to `most` from the next line, or from `text`."""
        [value] = self.parse(self.take(what) if text is None else text, what)
        if not (value.is_integer() and 1 <= value <= most):
            raise self.error(
                f"{what} is {show(value)}. It must be a whole number from 1 to {most:,}."
            )
        return int(value)

    def expect_end(self, after: str) -> None:
        if self._lookahead:
            self.take("its end")
            raise self.error(
                f"the file goes on after {after}. Remove the rest, or correct the counts."
            )
