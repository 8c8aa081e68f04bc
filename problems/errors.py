"""The exception for input that the user can correct."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple, Self


class ErrorMessage(NamedTuple):
    message: str
    key: tuple[str | int, ...] = ()
    """The last parts of the path to the wrong setting. They are used to find its line in a file."""


class InputError(ValueError):
    """Invalid input. The message says where it is, what is wrong and how to correct it."""

    def __init__(self, message: str, *, key: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.faults = [ErrorMessage(message, key)]

    @classmethod
    def of(cls, faults: Iterable[ErrorMessage]) -> Self:
        """Combine several messages into one error, with a line for each."""
        distinct = list(dict.fromkeys(faults))
        error = cls("\n".join(dict.fromkeys(fault.message for fault in distinct)))
        error.faults = distinct
        return error

    def within(self, words: str = "", *section: str | int) -> Self:
        """A copy with `words` before each message, and `section` before each key."""
        return self.of(ErrorMessage(words + text, (*section, *key)) for text, key in self.faults)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the closest match as a hint."""
    choices = list(known)
    if not choices:
        return f'Unknown {kind} "{name}". There are none here: leave it out.'
    hint = "".join(f' Did you mean "{match}"?' for match in get_close_matches(name, choices, n=1))
    return f'Unknown {kind} "{name}".{hint} Choose from: {", ".join(choices)}.'
