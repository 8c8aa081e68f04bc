"""The files that a run depends on besides its instances: those of options, plug-ins and a start."""

import hashlib
from pathlib import Path

from experiments.inputs.in_memory import InMemoryData
from problems import InputError


class Attachments:
    def __init__(self) -> None:
        self.checksums: dict[str, str] = {}
        """By the path that `run.yaml` records."""
        self.in_memory = InMemoryData()

    def add(self, path: Path) -> str:
        """Note a file's checksum, and return its path as `run.yaml` records it."""
        recorded = self.in_memory.recorded_path(path)
        self.checksums[recorded] = sha256_of(path)
        return recorded


def sha256_of(path: Path) -> str:
    if not path.is_file():
        raise InputError(f"{path}: a pipe cannot be read again to repeat a run. Save it as a file.")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
