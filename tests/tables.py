"""The shipped tables of stops, and ways to read and change them."""

import csv
import io
from pathlib import Path

import numpy as np
import yaml
from openpyxl import Workbook

from problems import get_problem
from tests.support import ROOT

TABLES = ROOT / "examples" / "tables"


def rows_of(problem):
    return list(csv.reader((TABLES / f"{problem}.csv").read_text().splitlines()))


def options_of(problem):
    options = yaml.safe_load((TABLES / f"{problem}.yaml").read_text())
    fleet = {"fleet": TABLES / options["fleet"]} if "fleet" in options else {}
    return {name: value for name, value in options.items() if name != "stops"} | fleet


def as_csv(rows, separator=","):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_xlsx(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def saved(name, content):
    content = as_csv(content) if isinstance(content, list) else content
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def read(problem, content, name="stops.csv", **options):
    """An option that holds rows, bytes or several lines is saved as a file."""
    files = {
        key: saved(f"{key}.csv", value)
        for key, value in options.items()
        if key in ("depots", "distances", "times", "fleet") and not isinstance(value, Path)
    }
    kind = get_problem(problem)
    return kind.read(saved(name, content), kind.option_class.parse(options | files))


def labelled(names, matrix):
    return [["", *names], *([name, *row] for name, row in zip(names, matrix, strict=True))]


def one_way(problem, seed, low, high):
    """A random matrix for a shipped table. It is neither symmetric nor metric."""
    names = [row[0] for row in rows_of(problem)[1:]]
    matrix = np.random.default_rng(seed).uniform(low, high, (len(names),) * 2).round(2)
    return labelled(names, matrix.tolist())
