"""`report` rebuilds a release's page, pictures and tables from its stored results."""

import csv
import shutil

import pytest

from tests.release.command_line import skerry
from tests.release.outcomes import run_file

NAMES = [
    "memetic-lrp",
    "paper-hdm-lrp",
    "exact-mcvrp",
    "interrupted-paper-sv-pdptw",
    "study",
    "interrupted-study",
    "grid",
    "interrupted-grid",
]


@pytest.mark.parametrize("name", NAMES)
def test_a_report_has_the_pictures_and_figures_that_it_had(copy_of, name):
    folder = copy_of(name)
    pictures, before = set(folder.glob("*.png")), tables(folder)
    for path in (*pictures, folder / "report.html"):
        path.unlink(missing_ok=True)
    shutil.rmtree(folder / "tables", ignore_errors=True)

    assert str(folder / "report.html") in skerry("report", folder).stdout
    assert run_file(folder)["problem"] in (folder / "report.html").read_text(encoding="utf-8")
    assert set(folder.glob("*.png")) >= pictures
    after = tables(folder)
    for column, cells in before.items():
        assert after[column] == list(map(close_to, cells)), column


def tables(folder):
    """The cells, by file and column."""
    columns = {}
    for path in folder.glob("tables/*.csv"):
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines()):
            for column, cell in row.items():
                columns.setdefault((path.name, column), []).append(number_or_text(cell))
    return columns


def close_to(cell):
    return cell if isinstance(cell, str) else pytest.approx(cell, rel=1e-6, nan_ok=True)


def number_or_text(cell):
    try:
        return float(cell)
    except ValueError:
        return cell
