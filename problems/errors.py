"""The error for everything that a user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple, Self


class ErrorMessage(NamedTuple):
    message: str
    key: tuple[str | int, ...] = ()
    """The end of the path to the setting at fault, by which a file's line can be found."""


class InputError(ValueError):
    """Bad input. The message says where, what and how to mend it."""

    def __init__(self, message: str, *, key: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.faults = [ErrorMessage(message, key)]

    @classmethod
    def of(cls, faults: Iterable[ErrorMessage]) -> Self:
        """Several faults at once, a line for each."""
        distinct = list(dict.fromkeys(faults))
        error = cls("\n".join(dict.fromkeys(fault.message for fault in distinct)))
        error.faults = distinct
        return error

    def within(self, words: str = "", *section: str | int) -> Self:
        """The same faults, after some words of context and under an outer key."""
        return self.of(ErrorMessage(words + text, (*section, *key)) for text, key in self.faults)


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the complaint about a name that is not among `known`."""
    choices = list(known)
    if not choices:
        return f'Unknown {kind} "{name}". There are none here: leave it out.'
    hint = "".join(f' Did you mean "{match}"?' for match in get_close_matches(name, choices, n=1))
    return f'Unknown {kind} "{name}".{hint} Choose from: {", ".join(choices)}.'
