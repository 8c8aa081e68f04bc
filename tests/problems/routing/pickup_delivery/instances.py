"""A small instance in each benchmark format."""

from pathlib import Path

from problems.routing.pickup_delivery.formats import read_pickup_delivery

LI_LIM = """\
2 30 1
0 0 0 0 0 100 0 0 0
1 3 4 20 10 50 2 0 7
2 6 0 -15 0 90 1 3 0
3 0 8 15 0 80 1 0 2
7 3 0 -20 0 60 2 1 0
"""

SARTORI = """\
NAME: small
TYPE: PDPTW
SIZE: 5
ROUTE-TIME: 240
CAPACITY: 30
NODES
0 41.3 2.1 0 0 240 0 0 0
1 41.4 2.2 20 0 50 5 0 3
2 41.5 2.3 10 0 200 5 0 4
3 41.6 2.4 -20 0 200 5 1 0
4 41.7 2.5 -10 0 200 5 2 0
EDGES
0 40 3 4 5
6 0 7 8 9
10 11 0 12 13
14 15 16 0 17
18 19 20 21 0
EOF
"""

PATH = Path("instance.txt")


def read(text):
    PATH.write_text(text, encoding="utf-8")
    return read_pickup_delivery(PATH)
