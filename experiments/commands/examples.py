"""The examples that come with Skerry, and the templates among them."""

import csv
import json
import os
import re
import shutil
from pathlib import Path

from experiments.exports.workbook import workbook_of
from experiments.inputs.instance_yaml import YAML_SUFFIXES
from experiments.inputs.paths import PathLike
from experiments.storage.atomic import refuse_existing, write_new
from problems import InputError, get_problem
from problems.parsing.numbers import NUMBER

TEMPLATE_SUFFIXES = (".csv", ".xlsx", *YAML_SUFFIXES)


def copy_examples(out: PathLike = "examples") -> Path:
    """Copy the examples to a new folder, and return it."""
    refuse_existing(target := Path(out), "folder")
    # Not `copytree`, which would make the copies of a read-only install read-only too.
    for source in sorted(_examples_folder().rglob("*")):
        if source.is_file() and "__pycache__" not in source.parts:
            (copy := target / source.relative_to(_examples_folder())).parent.mkdir(
                parents=True, exist_ok=True
            )
            shutil.copyfile(source, copy)
    return target


def template(problem: str, out: PathLike | None = None) -> tuple[Path, Path]:
    """Write a small table of stops to fill in, and beside it the YAML file with its options.

    `out` is the table, as CSV or xlsx; by default it is named after the problem. Return both paths.
    Any fleet goes into a second sheet, or into a file beside them that the YAML file names.
    """
    name = get_problem(problem).name
    if not (example := _examples_folder() / "tables" / f"{name}.csv").is_file():
        raise InputError(f"{name} has no template. Without --template, it makes a random instance.")
    table = Path(os.fspath(out or f"{name}.csv"))
    if table.suffix.lower() not in TEMPLATE_SUFFIXES:
        raise InputError(f"{table}: a template is a table. End its name with .csv or .xlsx.")
    table = table.with_suffix(".csv") if table.suffix.lower() in YAML_SUFFIXES else table
    options = table.with_suffix(".yaml")
    sources = {"stops": example, "fleet": example.with_stem(f"{name}-fleet")}
    texts = {role: path.read_text("utf-8") for role, path in sources.items() if path.is_file()}
    if table.suffix.lower() == ".xlsx":
        names = {"stops": table.name, "fleet": "fleet"}
        files = {table: workbook_of({role: _cells(text) for role, text in texts.items()})}
    else:
        names = {"stops": table.name, "fleet": f"{table.stem}-fleet{table.suffix}"}
        files = {table.with_name(names[role]): text.encode() for role, text in texts.items()}
    settings = example.with_suffix(".yaml").read_text(encoding="utf-8")
    for role in texts:
        settings = settings.replace(
            f"{role}: {sources[role].name}", f"{role}: {_quoted(names[role])}"
        )
    files[options] = settings.encode()
    for path in files:
        refuse_existing(path)
    for path, content in files.items():
        write_new(path, content)
    return table, options


def _cells(text: str) -> list[list[float | str | None]]:
    rows = csv.reader(text.splitlines())
    return [[float(c) if NUMBER.fullmatch(c) else c or None for c in row] for row in rows]


def _quoted(name: str) -> str:
    """As YAML needs it."""
    return name if re.fullmatch(r"\w[\w.-]*", name) else json.dumps(name, ensure_ascii=False)


def _examples_folder() -> Path:
    """It is inside an installed package, and beside the package in a checkout."""
    package = Path(__file__).parents[1]
    return next(filter(Path.is_dir, (package / "examples", package.parent / "examples")))
