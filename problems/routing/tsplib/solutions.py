"""CVRPLIB's format for solutions, in which node k + 1 has the number k."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from problems.parsing.line_reader import LineReader, show

LAYOUT = "A CVRPLIB solution has lines such as Route #1: 8 5 3, and then Cost 247."

_LINE = re.compile(r"(?:route\s*#?\s*([0-9]{1,12})\s*:|(cost)\b\s*:?)(.*)", re.IGNORECASE)
_REMARK = re.compile(r"time\b.*|solution|(?!route)[a-z][a-z_ ]*:.*", re.IGNORECASE)


class ListedRoute(NamedTuple):
    number: int
    visits: list[int]


def read_routes(lines: LineReader) -> tuple[list[ListedRoute], float | None]:
    """The routes, and any stated cost. Lines such as "Optimal: True" are passed over."""
    routes, cost = [], None
    while lines.peek():
        line = lines.take("a route")
        if not (match := _LINE.fullmatch(line)):
            if not _REMARK.fullmatch(line):
                raise lines.unexpected("a route or the cost", line)
        elif match[1]:
            visits = lines.parse(match[3], "customers' numbers", widths=None)
            if not all(number.is_integer() for number in visits):
                raise lines.unexpected("whole numbers", match[3].strip())
            routes.append(ListedRoute(int(match[1]), list(map(int, visits))))
        elif cost is None:
            cost = lines.amount("the cost", match[3])
        else:
            raise lines.error("the cost is stated a second time. Keep one solution in a file.")
    return routes, cost


def routes_text(routes: Iterable[Iterable[int]], cost: float) -> str:
    lines = (f"Route #{k}: {' '.join(map(str, visits))}\n" for k, visits in enumerate(routes, 1))
    return f"{''.join(lines)}Cost {show(cost)}\n"
