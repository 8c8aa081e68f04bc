"""Decoding a user's file into text. Every reader of text files uses this module."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from problems.errors import InputError
from problems.parsing.encodings import likeliest_code_page

MAX_BYTES = 256 * 2**20

# UTF-32 comes first, since its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_SAMPLE_BYTES = 4096


class Decoded(NamedTuple):
    text: str
    """Its lines end in "\\n"."""
    guess: str | None
    """The guessed code page, if the file is not Unicode and the user named no encoding."""


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """Read a text file in any encoding and with any line ends."""
    return decode(path, read_bytes(path, max_bytes)).text


def read_bytes(path: Path, max_bytes: int = MAX_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            size = path.stat().st_size  # The size of a pipe is 0.
            data = b"" if size > max_bytes else file.read(-1 if size else max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except OSError as error:
        cause = "this is a folder" if path.is_dir() else f"it cannot be read ({error.strerror})"
        raise InputError(f"{path}: {cause}. Give the path of a readable file.") from None
    if max(size, len(data)) > max_bytes:
        raise InputError(
            f"{path}: the file is over {max_bytes // 2**20} MB, the limit for its kind. "
            "Check the path, or split the data."
        )
    return data


def decode(path: Path, data: bytes, code_page: str | None = None) -> Decoded:
    """Decode the bytes of a file. A byte-order mark takes priority over `code_page`."""
    marked = next((name for marks, name in _BYTE_ORDER_MARKS if data.startswith(marks)), None)
    known, guess = marked or code_page or _detect_utf16(data[:_SAMPLE_BYTES]), None
    try:
        text = data.decode(known or "utf-8")
    except UnicodeError:
        if known or b"\0" in data:
            raise _not_text_error(path, known) from None
        text = data.decode(guess := likeliest_code_page(data), "replace")
    # DOS programs end a file with Ctrl-Z, and a file that was converted twice has two marks.
    text = text.removesuffix("\x1a").lstrip("\ufeff")
    if "\0" in text:
        raise _not_text_error(path, code_page)
    if "\r" in text:
        text = re.sub("\r\r\n|\r\n?", "\n", text)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty. Check the path, or fetch the file again.")
    return Decoded(text, guess)


def _detect_utf16(start: bytes) -> str | None:
    """Detect UTF-16 without a byte-order mark: one byte of each digit and separator is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) < max(len(start) / 8, 10 * min(even, odd), 1):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _not_text_error(path: Path, encoding: str | None) -> InputError:
    kind = f" in {encoding.removesuffix('-sig')}" if encoding else ""
    return InputError(
        f"{path}: this is not text{kind}. Check the path, or save the file as plain text in UTF-8."
    )
