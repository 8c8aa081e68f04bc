"""Reading an instance in whichever format its file has."""

from pathlib import Path

from problems.parsing.decoding import read_text
from problems.routing.spreadsheets.header import is_table
from problems.vrp.formats.solomon import is_solomon, is_solomon_file, read_solomon
from problems.vrp.formats.table import read_table
from problems.vrp.formats.vroom.request import read_vroom
from problems.vrp.formats.vrplib import read_vrplib
from problems.vrp.instance import VrpInstance
from problems.vrp.options import Options


def read_instance(path: Path, options: Options) -> VrpInstance:
    if path.suffix.lower() != ".json" and is_table(path) and not is_solomon_file(path):
        return read_table(path, options)
    text = read_text(path)
    if text.lstrip().startswith(("{", "[")):
        return read_vroom(path, text, options)
    return (read_solomon if is_solomon(text) else read_vrplib)(path, text, options)
