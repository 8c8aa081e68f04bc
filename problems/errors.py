"""The exception for input that the user can correct."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple, Self

from problems.reading import Reading

MAX_LISTED = 20
"""The most errors of one kind that a message spells out."""


class ErrorMessage(NamedTuple):
    message: str
    key: tuple[str | int, ...] = ()
    """The last parts of the path to the wrong setting. They are used to find its line in a file."""


class InputError(ValueError):
    """Invalid input. The message says where it is, what is wrong and how to correct it."""

    reading: Reading | None = None
    """What had been understood of a user's tables, if the error is about them."""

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
        return self.with_faults(
            ErrorMessage(words + text, (*section, *key)) for text, key in self.faults
        )

    def with_faults(self, faults: Iterable[ErrorMessage]) -> Self:
        error = self.of(faults)
        error.reading = self.reading
        return error


def refuse_all(causes: Iterable[str]) -> None:
    """Raise `InputError` if there is any cause. It lists up to `MAX_LISTED`."""
    listed = list(islice(causes, MAX_LISTED + 1))
    if listed[MAX_LISTED:]:
        listed[-1] = f"There are more of this kind. Only the first {MAX_LISTED} are listed."
    if listed:
        raise InputError.of(map(ErrorMessage, listed))


@contextmanager
def explained_by(reading: Reading | None) -> Iterator[None]:
    """Give any `InputError` the notes on the tables, since a misreading may be its cause."""
    try:
        yield
    except InputError as error:
        error.reading = error.reading or reading
        raise


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the closest match as a hint."""
    choices = list(known)
    if not choices:
        return f'Unknown {kind} "{name}". There are none here: leave it out.'
    hint = "".join(f' Did you mean "{match}"?' for match in get_close_matches(name, choices, n=1))
    return f'Unknown {kind} "{name}".{hint} Choose from: {", ".join(choices)}.'
