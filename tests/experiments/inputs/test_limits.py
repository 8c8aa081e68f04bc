"""Input that exceeds a limit is refused before any large allocation."""

import io
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest

import experiments
from experiments.exports.workbook import workbook_of
from experiments.inputs.reader import read_inputs
from problems import InputError
from tests.support import QUICK, example
from tests.tables import saved

OPTIONS = {"vehicle_capacity": 9, "depot_cost": 1}


def stops(count):
    return "id,x,y,demand\n" + "".join(f"{n},{n % 97},{n % 89},1\n" for n in range(count))


def solving(instance, **settings):
    return lambda: experiments.solve(
        "continuous-lrp", instance(), options=OPTIONS, **settings, **QUICK
    )


def reading(problem, name, content, **options):
    return lambda: read_inputs(problem, saved(name, content()), options)


def running(text):
    return lambda: experiments.run(saved("run.yaml", text), **QUICK)


def sparse_file():
    with Path("huge.csv").open("wb") as file:
        file.truncate(2**30)
    return "huge.csv"


def zip_bomb():
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", "")
        archive.getinfo("sheet.xml").file_size = 257 * 2**20
    return saved("bomb.xlsx", data.getvalue())


def alias_bomb(merging):
    """The "billion laughs" file: aliases that expand exponentially."""
    uses = "{{<<: [{0}]}}" if merging else "[{0}]"
    levels = (f"l{n}: &l{n} {uses.format(', '.join([f'*l{n - 1}'] * 9))}" for n in range(1, 12))
    return "l0: &l0 {a: 1}\n" + "\n".join(levels)


def grid(**settings):
    return lambda: experiments.grid("lrp", example("lrp"), **settings, **QUICK)


def largest_instance():
    return saved("stops.csv", stops(10_000))


def li_lim(count):
    return lambda: "1 1 1\n" + "0 0 0 0 0 0 0 0 0\n" * (count + 1)


EXPLICIT = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n"

PAPER = {"algorithm": "paper", "parameters": {"population": 2000}}
CHAIN = "a0: &a0 1\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(40))
PAST_A_LIMIT = {
    "10,001 stops, and the limit is 10,000": reading("hdm-lrp", "s.csv", lambda: stops(10_001)),
    "over 11,000 rows": reading("md-pdptw", "s.csv", lambda: stops(100_000)),
    "s.xlsx: the table has over 11,000 rows": reading(
        "hdm-lrp", "s.xlsx", lambda: workbook_of({"stops": [["x"], *[[1]] * 11_002]})
    ),
    "over 20,000 stops": reading("pdptw", "s.txt", li_lim(20_001)),
    "is 100001. .* to 100,000": reading("lrp", "s.dat", lambda: "100001\n1\n"),
    "is 10001. .* to 10,000": reading("hdm-lrp", "s.dat", lambda: "10001\n1\n"),
    "DIMENSION is 100002": reading("mcvrp", "s.vrp", lambda: "DIMENSION: 100002"),
    "line 4: there are 10,001 stops, and the limit with a matrix": reading(
        "mcvrp", "s.vrp", lambda: f"DIMENSION: 10002\n{EXPLICIT}"
    ),
    "s.csv: there are 10,001 stops, and the limit with a matrix": reading(
        "lrp", "s.csv", lambda: stops(10_001), times=example("lrp")
    ),
    "distances has over 11,000 rows": reading(
        "lrp", "s.csv", lambda: stops(3), distances=np.broadcast_to(0, (11_001, 11_001))
    ),
    "400,000 supplies": lambda: experiments.generate(
        "mcvrp", settings={"customers": 100_000, "products": 4, "supply_level": 3}
    ),
    "up to 101,000": solving(lambda: {"x": np.zeros(10**6)}),
    "over 64 MB, the limit": solving(sparse_file),
    "unpacked, the workbook is over 256 MB": solving(zip_bomb),
    "over 500 columns": solving(lambda: saved("s.csv", "id,x,y" + ",a" * 500 + "\n1,2,3")),
    "Set population to 2,500": solving(
        largest_instance, algorithm="paper", parameters={"population": 2501}
    ),
    "Lower the islands or the population": solving(largest_instance, islands=11, **PAPER),
    "at most 1,024": solving(lambda: saved("s.csv", stops(3)), islands=1025),
    "line 1: .*nesting": running("a: " + "[" * 100_000),
    "line 3\\d: the nesting is over 30": running(CHAIN),
    "line 7: the file is too large": running(alias_bomb(merging=False)),
    "line \\d: the file is too large": running(alias_bomb(merging=True)),
    "line 1: the file is too large": running("a: &a [*a]"),
    "over 8 MB": running("#" * (8 * 2**20 + 1)),
    "over 10,000 settings": grid(
        vary={"effort": list(range(1, 102)), "removals": list(range(1, 101))}
    ),
    "limit is 100,000,000": grid(vary={"effort": list(range(1, 102))}, seeds=10**6),
    "over 1,000,000 seeds": grid(seeds=range(10**12)),
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
@pytest.mark.slow
def test_a_limit_is_enforced_in_little_memory(message):
    read_inputs("continuous-lrp", saved("small.csv", stops(3)), OPTIONS)  # Imports are not counted.
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            PAST_A_LIMIT[message]()
        assert tracemalloc.get_traced_memory()[1] < 64 * 2**20
    finally:
        tracemalloc.stop()
    assert not Path("results").exists()
