"""Instance files and solutions for the tests of `pdptw` and `md-pdptw`."""

from pathlib import Path

from problems import Solution

# Changes to the published solution of lc101, and the first violation that each causes.
LC101_DAMAGE = [
    (": 81 78", ": 78", 'Customer "81" is not visited.'),
    ("78 104", "104 78", 'Route 1 visits delivery "104" before its pickup "78".'),
    ("79 80", "79\nRoute 11 : 80", 'Pickup "79" is on route 1, but its delivery "80" is on'),
    ("79 80", "79 80 107", 'Route 1 visits "107", which is not a customer.'),
]


def text_of(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def li_lim(requests, capacity=30, vehicles=3):
    """Each request is its pickup's x and y, its delivery's x and y, and its load."""
    rows = [(vehicles, capacity, 1), (0, 0, 0, 0, 0, 1000, 0, 0, 0)]
    for number, (x, y, other_x, other_y, load) in enumerate(requests):
        pickup, delivery = 2 * number + 1, 2 * number + 2
        rows.append((pickup, x, y, load, 10, 20, 2, 0, delivery))
        rows.append((delivery, other_x, other_y, -load, 0, 30, 2, pickup, 0))
    return text_of(rows)


def two_requests(capacity, windows, first_row, last_row):
    """A file in Sartori's format, with requests from node 1 to 3 and from node 2 to 4.

    The two rows of the matrix hold the travel times from the depot and from node 4.
    """
    nodes = [
        (0, 41.30, 2.10, 0, 5, 240, 0, 0, 0),
        (1, 41.31, 2.12, 20, *windows[0], 5, 0, 3),
        (2, 41.32, 2.13, 10, *windows[1], 5, 0, 4),
        (3, 41.33, 2.14, -20, *windows[2], 5, 1, 0),
        (4, 41.34, 2.15, -10, *windows[3], 5, 2, 0),
    ]
    matrix = [first_row, (6, 0, 7, 8, 9), (10, 11, 0, 12, 13), (14, 15, 16, 0, 17), last_row]
    header = [("SIZE:", 5), ("CAPACITY:", capacity)]
    return text_of([*header, ("NODES",), *nodes, ("EDGES",), *matrix, ("EOF",)])


def table(*depots):
    return "".join(f"{row}\n" for row in ("id,x,y,vehicles", *depots))


def read_texts(problem, text, depots=None, **options):
    Path("instance.txt").write_text(text)
    if depots is not None:
        Path("depots.csv").write_text(depots)
        options["depots"] = "depots.csv"
    return problem.read(Path("instance.txt"), problem.option_class.parse(options))


def solution_of(*routes, depots=None):
    """A route is its depot and then its stops, a character each."""
    return Solution(
        depots=depots or [{"id": name} for name in {route[0] for route in routes}],
        routes=[{"depot": route[0], "stops": [{"id": n} for n in route[1:]]} for route in routes],
    )
