"""The comparison with a release notices what would break a user, and allows additions."""

import json
from abc import ABC, abstractmethod
from dataclasses import make_dataclass
from typing import Literal

import pyarrow.parquet as pq
import pytest
from pydantic import Field, create_model

import islands
from problems import get_problem
from tests.release.command_line import command_group
from tests.release.interface import list_interface
from tests.release.listing import breaking_changes, read_listing
from tests.release.python_names import describe
from tests.release.stored_keys import list_stored_keys


def changes(old, new):
    return breaking_changes(describe("x", old), describe("x", new))


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (lambda a, b=1, c=2, *, seed=0, more=None: 0, None),
        (lambda a=0, b=1, seed=0: 0, None),
        (lambda a, b=1: 0, "x(seed) is gone"),
        (lambda a, b=1, *, seed=0, more: 0, "x(more) is new and required"),
        (lambda a, b=1, *, seed: 0, "x(seed): it is now required"),
        (lambda a, b=2, *, seed=0: 0, "x(b): default was 1, and is 2"),
        (lambda a, c=2, b=1, *, seed=0: 0, "x(b): position was 1, and is 2"),
        (lambda a, *, b=1, seed=0: 0, "x(b): position was 1, and is not set"),
    ],
)
def test_a_change_to_arguments(new, expected):
    found = changes(lambda a, b=1, *, seed=0: 0, new)
    assert expected in found if expected else not found


def test_a_change_to_members():
    def base(**members):
        return type("Base", (ABC,), members)

    old = base(read=lambda self: 0)
    assert changes(old, base(read=lambda self: 0, write=lambda self, text: 0)) == []
    assert changes(old, base()) == ["x.read is gone"]
    assert changes(old, base(read=property())) == ["x.read: kind was 'method', and is 'attribute'"]
    stricter = base(read=lambda self: 0, write=abstractmethod(lambda self: 0))
    assert changes(old, stricter) == ["x.write is new and required"]


def test_a_change_to_fields():
    old, new = make_dataclass("Old", ["cost", "gap"]), make_dataclass("New", ["cost"])
    assert changes(old, new) == ["x(gap) is gone", "x.gap is gone"]


def test_a_change_to_the_values_that_a_setting_accepts():
    def model(choices, highest):
        return create_model("M", kind=(choices, "a"), size=(int, Field(1, le=highest)))

    old = model(Literal["a", "b"], 10)
    assert changes(old, model(Literal["a", "b", "c"], 20)) == []
    assert changes(old, model(Literal["a"], 5)) == [
        "x(kind): choices was ['a', 'b'], and is ['a']",
        "x(size): highest was 10, and is 5",
    ]


def test_what_is_taken_out_of_skerry_is_reported(release, tmp_path, monkeypatch):
    monkeypatch.setattr(islands, "__all__", [name for name in islands.__all__ if name != "evolve"])
    get_problem("lrp")  # It uses `decode` when it is first imported.
    monkeypatch.delattr("problems.lrp.genes.decode")
    monkeypatch.delattr("problems.testing.Contract.test_every_parameter_can_be_tuned")
    commands = command_group()
    del commands.commands["sync"]
    report = commands.commands["report"]
    report.params = [each for each in report.params if each.name != "pdf"]
    monkeypatch.setattr("tests.release.interface.command_group", lambda: commands)

    pinned = read_listing(release / "interface.json")
    assert set(breaking_changes(pinned, list_interface(tmp_path, pinned))) >= {
        "islands.evolve is gone",
        "problems.lrp.genes.decode(genes) is gone",
        "problems.testing.Contract.test_every_parameter_can_be_tuned is gone",
        "skerry sync is gone",
        "skerry report --pdf is gone",
    }


def test_a_change_to_stored_files(copy_of):
    folder = copy_of("paper-lrp")
    before = list_stored_keys([folder])
    content = json.loads((folder / "solution.json").read_bytes())
    content["children"] = content.pop("offspring")
    (folder / "solution.json").write_text(json.dumps(content))
    table = pq.read_table(folder / "migrations.parquet").drop_columns("sent")
    column = table.schema.get_field_index("source")
    table = table.set_column(column, "source", table["source"].cast("int64"))
    pq.write_table(table, folder / "migrations.parquet")
    (folder / "solution.sol").unlink()
    assert breaking_changes(before, list_stored_keys([folder])) == [
        "solve: migrations.parquet sent is gone",
        "solve: migrations.parquet source: type was 'int32', and is 'int64'",
        "solve: solution.json of lrp offspring is gone",
        "solve: solution.sol of lrp is gone",
    ]
