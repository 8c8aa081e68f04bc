"""Reading YAML so that a fault in a setting can be given its line."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import yaml

from problems import InputError
from problems.errors import Fault
from problems.text import read_text

Key = tuple[str, ...]

_MOST_NODES = 1_000_000
"""With aliases written out. A few lines of aliases can stand for billions."""


@dataclass(frozen=True)
class YamlFile:
    path: Path
    data: Any
    lines: dict[Key, int]
    """Of every key and every entry of a list, by its path."""

    @classmethod
    def read(cls, path: Path) -> Self:
        text = read_text(path)
        lines: dict[Key, int] = {}
        try:
            loader = yaml.SafeLoader(text)
            if (root := loader.get_single_node()) is None:
                return cls(path, None, lines)
            _index(root, (), lines)
            return cls(path, loader.construct_document(root), lines)
        except yaml.MarkedYAMLError as error:
            line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
            raise InputError(f"{path}{line}: {error.problem}. Correct the YAML.") from None
        except (yaml.YAMLError, RecursionError, ValueError):
            return cls(path, None, lines)

    @contextmanager
    def locating_faults(self, overriding: str | None = None) -> Iterator[None]:
        """Put the file's name, and where it can be told the line, before each fault.

        The keys in the section `overriding` have taken the place of those outside it.
        """
        lines = {path: line for path, line in self.lines.items() if path[0] != overriding}
        lines |= {
            path[1:]: line
            for path, line in self.lines.items()
            if path[0] == overriding and path[1:]
        }
        try:
            yield
        except InputError as error:
            located = ((_line(lines, key), text) for text, key in error.faults)
            raise InputError.of(
                Fault(f"{self.path}{f', line {line}' if line else ''}: {text}")
                for line, text in sorted(located, key=lambda fault: fault[0])
            ) from None


def _line(lines: dict[Key, int], key: tuple[str | int, ...]) -> int:
    """A fault knows only parts of its path, since settings are merged before they are checked.

    The line is that of the path which shares most with it, the last name above all; 0 if none.
    """
    wanted = tuple(map(str, key))
    if wanted[:1] == ("instances",) and ("instance",) in lines:  # It is read as a list of one.
        wanted = ("instance", *wanted[2:])
    if wanted in lines:
        return lines[wanted]
    names = [part for part in wanted if not part.isdigit()]

    def likeness(path: Key) -> tuple[int, int, int]:
        last_name = next((part for part in reversed(path) if not part.isdigit()), "")
        depth = names.index(last_name) if last_name in names else -1
        shared = sum(part in wanted for part in path)
        return depth, shared, shared - len(path)

    paths = [path for path in lines if path[-1] in names or path == wanted[: len(path)]]
    return lines[max(paths, key=likeness)] if paths else 0


def _index(node: yaml.Node, path: Key, lines: dict[Key, int]) -> None:
    """Also refuses a repeated key, of which PyYAML would silently keep the last."""
    children: list[tuple[str, yaml.Node, yaml.Node]] = []
    if isinstance(node, yaml.MappingNode):
        children = [(k.value, k, v) for k, v in node.value if isinstance(k, yaml.ScalarNode)]
    elif isinstance(node, yaml.SequenceNode):
        children = [(str(number), each, each) for number, each in enumerate(node.value)]
    for name, start, child in children:
        if (own := (*path, name)) in lines or len(lines) > _MOST_NODES:
            problem = (
                f'the key "{name}" is given twice' if own in lines else "the file is too large"
            )
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=start.start_mark)
        lines[own] = start.start_mark.line + 1
        _index(child, own, lines)
