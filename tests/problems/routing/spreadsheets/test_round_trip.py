"""One instance, written in random units, headers, orders and formats, is always read the same."""

import random
from datetime import UTC, datetime, time, timedelta, timezone
from itertools import permutations

import pandas as pd
import pytest

from experiments.inputs.reader import read_inputs
from problems.routing.spreadsheets.columns import COLUMNS, ONLY_WITH_CLOCK_TIMES
from tests.tables import as_csv, as_xlsx, saved

MIDNIGHT = datetime(2026, 3, 1, tzinfo=UTC)
PLACES = ["007", "010", "020", "031", "040", "052", "066"]
"""The depot, and then the pickup and the delivery of each request."""
ROWS = [
    {
        "id": PLACES[0],
        "kind": "depot",
        "latitude": 50.0,
        "longitude": 8.0,
        "earliest": 420,
        "latest": 1200,
    },
    *(
        {
            "id": name,
            "kind": ("pickup", "delivery")[n % 2],
            "request": f"R{n // 2}",
            "latitude": 50 + n / 50,
            "longitude": 8.05 - n % 3 / 25,
            "demand": (1500, 250, 40)[n // 2],
            "service": (15, 6, 90)[n % 3],
            "earliest": 480 + 30 * n,
            "latest": 900 + 45 * n,
        }
        for n, name in enumerate(PLACES[1:])
    ),
]
KILOMETRES = {(a, b): 2.5 + (int(a) + int(b)) % 11 * 1.5 for a, b in permutations(PLACES, 2)}
MINUTES = {trip: 3 * (1 + int(length)) for trip, length in KILOMETRES.items()}
LOADS, LENGTHS = {"kg": 1, "t": 1000, "g": 0.001}, {"km": 1, "m": 0.001}
TIMES = {"min": 1, "s": 1 / 60, "h": 60, "seconds": 1 / 60}


def number(value):
    return int(value) if (value := round(value, 9)) == int(value) else value


class Writer:
    def __init__(self, seed):
        self.rng, self.options = random.Random(seed), {"vehicle_capacity": "2t"}
        self.format = self.rng.choice(["csv", "semicolons", "xlsx", "frame"])

    def title(self, column, unit=None, prefix=""):
        rng, meaning = self.rng, COLUMNS.get(column)
        names = f"{column} {meaning.names} {meaning.likely}".split() if meaning else [column]
        words = rng.choice(
            [n for n in names if n not in (*ONLY_WITH_CLOCK_TIMES, "order_id")]
        ).split("_")
        words = [prefix] * bool(prefix) + words
        name = rng.choice(["_".join(words), " ".join(words).title(), "-".join(words).upper()])
        return (
            rng.choice([f"{name} ({unit})", f"{name}_{unit}", f"{name} [{unit}]"]) if unit else name
        )

    def amounts(self, units):
        """The unit for the header, and a function that writes a cell."""
        unit = self.rng.choice(list(units))
        if self.rng.random() < 0.6:
            return unit, lambda value: number(value / units[unit])

        def with_unit(value):
            own = self.rng.choice(list(units))
            return f"{number(value / units[own])}{self.rng.choice(['', ' '])}{own}"

        return None, with_unit

    def clock(self):
        def zoned(minutes):
            zone = timezone(timedelta(hours=self.rng.choice([0, 1, -5]) * (minutes == 480)))
            return (MIDNIGHT + timedelta(minutes=minutes)).astimezone(zone).isoformat()

        texts = [
            lambda minutes: f"{minutes // 60}:{minutes % 60:02}",
            lambda minutes: f"{minutes // 60:02}{minutes % 60:02}",
            lambda minutes: f"{MIDNIGHT + timedelta(minutes=minutes):%I:%M %p}",
            lambda minutes: f"{MIDNIGHT + timedelta(minutes=minutes):%d.%m.%Y %H:%M}",
            lambda minutes: int(MIDNIGHT.timestamp()) + 60 * minutes,
            zoned,
        ]
        return self.rng.choice([*texts, lambda minutes: time(*divmod(minutes, 60))])

    def columns(self, rows, prefix, clock):
        """A list of cells for each title."""
        found, rng = {}, self.rng
        writers = {"demand": self.amounts(LOADS), "service": self.amounts(TIMES)}
        writers |= dict.fromkeys(("earliest", "latest"), (None, clock))
        if rng.random() < 0.3:
            dash = rng.choice(["-", " \u2013 ", " to "])
            rows = [
                row | {"window": f"{clock(row['earliest'])}{dash}{clock(row['latest'])}"}
                for row in rows
            ]
            rows = [
                {k: v for k, v in row.items() if k not in ("earliest", "latest")} for row in rows
            ]
        for column in dict.fromkeys(key for row in rows for key in row):
            unit, write = writers.get(column, (None, lambda value: value))
            title = (
                f"{prefix} id" if prefix and column == "id" else self.title(column, unit, prefix)
            )
            if not prefix and rng.random() < 0.1:
                title = f"Spalte {len(found)}x" + f" ({unit})" * bool(unit)
                self.options.setdefault("columns", {})[title] = column
            found[title] = [write(row[column]) if column in row else None for row in rows]
        return found

    def stops(self):
        clock = self.clock()
        if self.rng.random() < 0.7:
            columns = self.columns(self.rng.sample(ROWS, len(ROWS)), "", clock)
        else:
            pickups, deliveries = (
                [{k: v for k, v in row.items() if k not in ("kind", "request")} for row in rows]
                for rows in ([ROWS[0], *ROWS[1::2]], [ROWS[0], *ROWS[2::2]])
            )
            columns = {"kind": ["depot", None, None, None], "request": [None, "R0", "R1", "R2"]}
            columns |= self.columns(pickups, self.rng.choice(["pickup", "origin"]), clock)
            columns |= self.columns(deliveries, self.rng.choice(["delivery", "dropoff"]), clock)
        titles = self.rng.sample(list(columns), len(columns))
        return self.file("stops", [titles, *zip(*map(columns.get, titles), strict=True)])

    def matrix(self, kind, values, units):
        rng, (unit, write) = self.rng, self.amounts(units)
        order = rng.sample(PLACES, len(PLACES))
        name = rng.choice([str, int, float]) if self.format != "frame" else int
        is_half = rng.random() < 0.4
        trips = [
            (a, b)
            for a, b in permutations(order, 2)
            if not is_half or order.index(a) > order.index(b)
        ]
        if self.format == "frame" or rng.random() < 0.4:
            title = self.title(kind.removesuffix("s"), unit)
            return self.file(
                kind,
                [
                    ["From", "To", title],
                    *([name(a), name(b), write(values[a, b])] for a, b in trips),
                ],
            )
        cells = [
            [write(values[a, b]) if (a, b) in trips else 0 if a == b else None for b in order]
            for a in order
        ]
        header, labelled = (
            list(map(name, order)),
            [[name(a), *row] for a, row in zip(order, cells, strict=True)],
        )
        square = rng.choice([[[None, *header], *labelled], [header, *cells], labelled])
        return self.file(kind, [[f"{kind} in {unit}"]] * bool(unit) + square)

    def file(self, name, rows):
        if self.format == "frame":
            return pd.DataFrame(rows[1:], columns=rows[0], dtype=object)
        if self.format == "xlsx":
            return saved(f"{name}.xlsx", as_xlsx(Sheet1=rows))
        if self.format == "semicolons":
            rows = [
                [str(c).replace(".", ",") if isinstance(c, float) else c for c in row]
                for row in rows
            ]
        return saved(f"{name}.csv", as_csv(rows, ";" if self.format == "semicolons" else ","))


@pytest.mark.parametrize("seeds", [range(n, n + 50) for n in range(0, 200, 50)], ids=str)
def test_the_same_instance_is_read_back(seeds):
    for seed in seeds:
        writer = Writer(seed)
        stops = writer.stops()
        matrices = {
            "distances": writer.matrix("distances", KILOMETRES, LENGTHS),
            "times": writer.matrix("times", MINUTES, TIMES),
        }
        file = read_inputs("pdptw", [stops], writer.options | matrices).instances[0].file
        node = {name: file.ids.index(name) for name in PLACES}
        assert (file.capacity, file.atlas.clock) == (2, True), seed
        assert sorted((file.ids[a], file.ids[b]) for a, b in file.pairs) == list(
            zip(PLACES[1::2], PLACES[2::2], strict=True)
        )
        for row in ROWS:
            n = node[row["id"]]
            found = [
                *file.points[n],
                1000 * abs(file.demands[n]),
                file.service[n],
                file.earliest[n],
                file.latest[n],
            ]
            columns = ("longitude", "latitude", "demand", "service", "earliest", "latest")
            assert found == pytest.approx([row.get(column, 0) for column in columns]), seed
        for a, b in KILOMETRES:
            found = [each[node[a], node[b]] for each in (file.atlas.distances, file.atlas.times)]
            assert found == pytest.approx([KILOMETRES[a, b], MINUTES[a, b]]), seed
