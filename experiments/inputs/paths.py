"""Paths that users give, and file names made from users' text."""

import os
import re
from pathlib import Path

from problems import InputError

PathLike = str | os.PathLike[str]

_DEVICES = re.compile(r"(con|prn|aux|nul|com[0-9]|lpt[0-9])(\.|$)", re.IGNORECASE)

_LONGEST_NAME_BYTES = 150


def safe_name(text: str) -> str:
    """Turn any text into a file name that is valid on every system."""
    name = re.sub(r"[^\w.-]+", "-", text)[:100].encode()[:_LONGEST_NAME_BYTES]
    plain = name.decode(errors="ignore").strip(".-") or "unnamed"
    return f"_{plain}" if _DEVICES.match(plain) else plain  # Windows keeps these for itself.


def located(text: PathLike, base_dir: Path) -> Path:
    """Resolve a path from `base_dir`. Fill in each ${VARIABLE}, unless a file has that name."""
    if "\0" in os.fspath(text):
        raise InputError(f"{os.fspath(text)!r} is not a path. Correct it.")
    if os.path.lexists(base_dir / text):
        return base_dir / text

    def value(match: re.Match[str]) -> str:
        if not (found := os.environ.get(match[1])):
            raise InputError(f"{text}: the variable {match[1]} is not set. Set it to the folder.")
        return str(Path(found).absolute()) if not match.start() else found

    return base_dir / re.sub(r"\$\{(\w+)\}", value, os.fspath(text))
