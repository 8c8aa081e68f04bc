"""Listing the files in result folders, with their keys and columns."""

import csv
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pyarrow.parquet as pq
import yaml

from tests.release.listing import Listing

Keys = Iterator[tuple[str, str | None]]
"""Each key with its type, if the file shows one."""

_TYPES = {bool: "bool", int: "number", float: "number", str: "text", list: "list", dict: "mapping"}
_NAMED_BY_CONTENT = re.compile(r"(?<=^instances/).*|(?<=^checkpoint/inputs/).*|(?<=^solutions/).*")


def list_stored_keys(folders: Iterable[Path]) -> Listing:
    """Folders of one command are listed together, and their plans by problem."""
    found: dict[str, set[str | None]] = defaultdict(set)
    for folder in folders:
        is_run = (folder / "run.yaml").exists()
        run = yaml.safe_load((folder / "run.yaml").read_bytes()) if is_run else {"command": "pick"}
        for path in folder.rglob("*"):
            if path.is_dir() or path.name == "lock":
                continue
            file = _NAMED_BY_CONTENT.sub("*", path.relative_to(folder).as_posix())
            name = f"{run['command']}: {re.sub(r'-[0-9]+', '-N', file)}"
            if is_run and file.startswith(("solution", "routes")):
                name += f" of {Path(run['problem']).name}"
            found[name].add(None)
            for key, kind in () if file.endswith(("instances/*", "inputs/*")) else _keys(path):
                found[f"{name} {key}"].add(kind)
    types = {name: " or ".join(sorted(kinds - {None})) for name, kinds in found.items()}
    return {name: {"type": kind} if kind else {} for name, kind in types.items()}


def _keys(path: Path) -> Keys:
    match path.suffix:
        case ".json" | ".geojson":
            yield from _nested(json.loads(path.read_bytes()))
        case ".yaml":
            yield from _nested(yaml.safe_load(path.read_bytes()))
        case ".parquet":
            schema = pq.read_schema(path)
            yield from ((field.name, str(field.type)) for field in schema)
            metadata = {key.decode(): json.loads(text) for key, text in schema.metadata.items()}
            yield from _nested(metadata, "metadata:")
        case ".npz":
            with np.load(path) as entries:
                yield from ((name, str(entries[name].dtype)) for name in entries)
                yield from _nested(json.loads(entries["content"].tobytes()), "content:")
        case ".csv":
            with path.open(encoding="utf-8-sig", newline="") as file:
                yield from ((column, None) for column in next(csv.reader(file)))
        case ".xlsx":
            for sheet in openpyxl.load_workbook(path):
                yield from ((f"{sheet.title}:{cell.value}", None) for cell in sheet[1])
        case ".html":
            tags = re.findall(r'<meta name="(skerry[^"]*)"', path.read_text(encoding="utf-8"))
            yield from ((tag, None) for tag in tags)
        case ".journal":  # The format is Optuna's, but the attributes are Skerry's.
            for entry in map(json.loads, path.read_bytes().splitlines()):
                yield from _nested(entry.get("user_attr", {}), "study:")
                yield from _nested(entry.get("user_attrs", {}), "trial:")


def _nested(value: Any, prefix: str = "") -> Keys:
    if isinstance(value, list):
        for each in value:
            yield from _nested(each, prefix)
    elif isinstance(value, dict):
        for key, each in value.items():
            # Numbers and paths are data, not names.
            name = prefix + ("*" if "/" in str(key) else re.sub(r"\b[0-9]+$", "N", str(key)))
            yield name, _TYPES.get(type(each))
            # An algorithm may change what it keeps, as long as its old checkpoints resume.
            if name != "content:populations.memory":
                yield from _nested(each, f"{name}.")
