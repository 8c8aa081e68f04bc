"""A run's manifest, `checkpoint/logbook.json`: its configuration, and whether it has finished."""

import difflib
import json
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, Field

from experiments.formatting import flattened
from experiments.inputs.instances import Inputs
from experiments.storage.atomic import write_text
from experiments.storage.run_config import (
    Command,
    open_run_config,
    run_config_content,
    write_run_config,
)
from experiments.storage.run_directory import CHECKPOINTS, RUN_FILE
from experiments.versions import FORMAT, check_format
from problems import InputError
from problems.parsing.decoding import read_text

_MAX_COPY_BYTES = 2**20
_DIFFERENCES_SHOWN = 12


class Manifest(BaseModel):
    format: int = FORMAT
    key: str = Field(default_factory=lambda: secrets.token_hex(8))
    """Names the run in MLflow and in a study's database."""
    asked: dict[str, Any] = {}
    """The configuration that the user gave, in the form of a run file.

    `run.yaml` differs from it once a timed or interrupted solve has ended.
    """
    written: list[dict[str, Any]] = []
    """The last two versions of `run.yaml`: the process may die after it saves only the manifest."""
    checksums: dict[str, str] = {}
    tracked: bool = False
    tracking_uri: str | None = None
    """Left out if it holds a password."""
    extensions: int = 0
    finished: bool = False
    folder: Path = Field(exclude=True)

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = _path(folder)
        if not path.is_file():
            raise InputError(
                f"{folder}: there is no {CHECKPOINTS}/{path.name} here. Name a run's folder, "
                f"or start afresh from its {RUN_FILE} with skerry run."
            )
        try:
            data = json.loads(path.read_bytes())
            check_format(path, data["format"])
            return cls.model_validate(data | {"folder": folder})
        except InputError:
            raise
        except (ValueError, TypeError, KeyError):
            raise InputError(
                f"{path}: this file is damaged. The results beside it can still be read, and "
                f"skerry run starts afresh from {RUN_FILE}."
            ) from None

    def save(self) -> None:
        write_text(_path(self.folder), self.model_dump_json())

    def begin(self, command: Command, inputs: Inputs, settings: Mapping[str, Any]) -> None:
        """Record the configuration. Copy small input files, so that later changes can be shown."""
        self.asked = as_json(run_config_content(command, inputs, settings))
        self.checksums, self.finished = inputs.checksums, False
        self.write_run_config(command, inputs, settings)
        for origin, checksum in self.checksums.items():
            with suppress(OSError):
                if Path(origin).stat().st_size <= _MAX_COPY_BYTES:
                    self._copy_path(checksum).parent.mkdir(exist_ok=True)
                    shutil.copyfile(origin, self._copy_path(checksum))

    def write_run_config(
        self, command: Command, inputs: Inputs, settings: Mapping[str, Any], **record: Any
    ) -> None:
        content = run_config_content(command, inputs, settings, **record)
        if (stated := _settings(content)) not in self.written[-1:]:
            self.written = [*self.written[-1:], stated]
        self.save()
        write_run_config(self.folder, inputs, content)

    def refuse_changes(self, inputs: Inputs) -> None:
        """Raise `InputError`, with the differences, if `run.yaml` or an input is not as it was."""
        changes = list(self._changed_settings())
        # Data that was given in memory has a path relative to the run's folder.
        known = {
            str((self.folder / name).absolute()): checksum
            for name, checksum in self.checksums.items()
        }
        known |= self.checksums
        for origin, checksum in inputs.checksums.items():
            if (before := known.get(origin, checksum)) != checksum:
                changes.append(f"{origin}: its SHA-256 was {before[:12]}, and is {checksum[:12]}")
                changes += self._changed_lines(origin, before)
        if changes:
            shown, more = changes[:_DIFFERENCES_SHOWN], len(changes) - _DIFFERENCES_SHOWN
            listed = "".join(
                f"\n  {line}" for line in [*shown, *[f"and {more:,} more"] * (more > 0)]
            )
            raise InputError(
                f"{self.folder}: this is no longer the run that was begun:{listed}\n"
                "Undo the changes to resume it, or start a new run with skerry run. "
                "To raise the budget, give skerry resume a flag such as --generations or --trials."
            )

    def _changed_settings(self) -> Iterator[str]:
        if not (self.folder / RUN_FILE).exists():
            return
        current = _settings(open_run_config(self.folder).data)
        if current in self.written:
            return
        old, new = dict(flattened(self.written[-1])), dict(flattened(current))
        for name in old | new:
            if old.get(name) != new.get(name):
                values = (each.get(name, "not set") for each in (old, new))
                yield "{}: {} was {}, and is {}".format(RUN_FILE, name, *values)

    def _changed_lines(self, origin: str, checksum: str) -> list[str]:
        try:
            old, new = (read_text(p).split("\n") for p in (self._copy_path(checksum), Path(origin)))
        except InputError:
            return []
        lines = list(difflib.unified_diff(old, new, n=0, lineterm=""))[2:]
        return [f"  {line[:100]}" for line in lines]

    def _copy_path(self, checksum: str) -> Path:
        return self.folder / CHECKPOINTS / "inputs" / checksum[:16]


def _path(folder: Path) -> Path:
    return folder / CHECKPOINTS / "logbook.json"


def as_json(content: Mapping[str, Any]) -> dict[str, Any]:
    plain: dict[str, Any] = json.loads(json.dumps(content, default=str, skipkeys=True))
    return plain


def _settings(content: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in as_json(content).items() if key != "record"}
