"""Small tables for the tests of this folder."""

from tests.tables import read

PLAIN = "id,kind,x,y,demand\nD,depot,0,0,\nE,depot,9,9,\na,,3,4,2\nb,,6,8,3\n"


def day(stops=PLAIN, fleet=None, **options):
    return read("vrp", stops, **options, **({"fleet": fleet} if fleet else {}))


def with_columns(header, *rows):
    """A depot, and a stop for each of `rows`, which has its cells under `header`."""
    lines = [f"id,x,y,kind,{header}", "D,0,0,depot" + "," * (1 + header.count(","))]
    return "\n".join([*lines, *(f"s{n},{n},1,{row}" for n, row in enumerate(rows, start=1))])


def has_note(instance, text):
    return any(text in note for note in instance.notes)
