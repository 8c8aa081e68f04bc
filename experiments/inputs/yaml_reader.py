"""Reading YAML so that an error in a setting can be reported with its line number."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import yaml

from problems import InputError
from problems.errors import ErrorMessage
from problems.parsing.decoding import read_text

Key = tuple[str, ...]

MAX_BYTES = 8 * 2**20
MAX_DEPTH = 30
MAX_NODES = 300_000
"""The limit counts expanded aliases, since a few lines of them can stand for billions of nodes."""


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    def whole_number(self, node: yaml.ScalarNode) -> Any:
        """YAML 1.1 would read 010 as 8, and 1:30 as 90."""
        if ":" in node.value:
            return node.value
        return int(node.value) if node.value.isdigit() else self.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.whole_number)


@dataclass(frozen=True)
class YamlFile:
    path: Path
    data: Any
    lines: dict[Key, int]
    """The line number of every key and every list item, by its path."""

    @classmethod
    def read(cls, path: Path) -> Self:
        """Read a file.

        Top-level keys may be in any case, with spaces or hyphens for underscores.
        """
        text = read_text(path, MAX_BYTES).replace(":\xa0", ": ")  # As pasted from a web page.
        lines: dict[Key, int] = {}
        try:
            _refuse_oversize(text)
            loader = _Loader(text)
            if (root := loader.get_single_node()) is None:
                return cls(path, None, lines)
            for key, _ in root.value if isinstance(root, yaml.MappingNode) else ():
                if isinstance(key, yaml.ScalarNode):
                    key.value = re.sub("[ -]", "_", key.value.lower())
            _record_lines(root, (), lines)
            return cls(path, loader.construct_document(root), lines)
        except yaml.MarkedYAMLError as error:
            line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
            tabs = " Indent with spaces, not tabs." * bool(re.search(r"^ *\t", text, re.MULTILINE))
            raise InputError(f"{path}{line}: {error.problem}. Correct the YAML.{tabs}") from None
        except (yaml.YAMLError, ValueError, KeyError, AttributeError):  # Such as `!!bool maybe`.
            raise InputError(
                f"{path}: this has a control code, or a value that YAML cannot read. Check the "
                "path, and put quotation marks around anything like a date."
            ) from None

    @contextmanager
    def locating_errors(self, overriding: str | None = None) -> Iterator[None]:
        """Put the file's name, and the line if it can be found, before each error message.

        Keys in the section `overriding` replace the same keys outside it.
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
            located = ((_line_of(lines, key), text) for text, key in error.faults)
            raise InputError.of(
                ErrorMessage(f"{self.path}{f', line {line}' if line else ''}: {text}")
                for line, text in sorted(located, key=lambda message: message[0])
            ) from None


def _line_of(lines: dict[Key, int], key: tuple[str | int, ...]) -> int:
    """The line of the path that is most similar to an error's key, or 0 if there is none.

    An error has only parts of its path, since settings are merged before they are checked. The last
    name in the path counts most.
    """
    wanted = tuple(map(str, key))
    if wanted[:1] == ("instances",) and ("instance",) in lines:  # It is read as a list of one.
        wanted = ("instance", *wanted[2:])
    if wanted in lines:
        return lines[wanted]
    names = [part for part in wanted if not part.isdigit()]

    def similarity(path: Key) -> tuple[int, int, int]:
        last_name = next((part for part in reversed(path) if not part.isdigit()), "")
        depth = names.index(last_name) if last_name in names else -1
        shared = sum(part in wanted for part in path)
        return depth, shared, shared - len(path)

    paths = [path for path in lines if path[-1] in names or path == wanted[: len(path)]]
    return lines[max(paths, key=similarity)] if paths else 0


def _refuse_oversize(text: str) -> None:
    """Check the size and depth from the parser's events, before any object is built."""
    nodes, deepest = 0, 0
    anchored: dict[str, tuple[float, int]] = {}
    """The node count and depth of each anchor.

    The count is infinite until the anchor's node ends.
    """
    opened: list[tuple[str, int, int]] = []
    for event in yaml.parse(text, _Loader):
        size, depth = 0.0, len(opened)
        if isinstance(event, yaml.AliasEvent):
            size, below = anchored.get(event.anchor or "", (1, 0))
            depth += below
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor or "", nodes, deepest))
            anchored[event.anchor or ""], size, deepest = (math.inf, 0), 1, 0
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before, outer = opened.pop()
            anchored[anchor], deepest = (nodes - before, deepest - depth + 1), max(deepest, outer)
        elif isinstance(event, yaml.ScalarEvent):
            size = 1
        if depth > MAX_DEPTH or nodes + size > MAX_NODES:
            problem = f"the file is too large: with its aliases, it has over {MAX_NODES:,} values"
            raise yaml.MarkedYAMLError(
                problem=f"the nesting is over {MAX_DEPTH} deep" if depth > MAX_DEPTH else problem,
                problem_mark=event.start_mark,  # type: ignore[arg-type]
            )
        nodes, deepest = nodes + int(size), max(deepest, depth)


def _record_lines(node: yaml.Node, path: Key, lines: dict[Key, int]) -> None:
    """Fill in `lines`. Refuse a repeated key, since PyYAML would silently keep its last value."""
    children: list[tuple[str, yaml.Node, yaml.Node]] = []
    if isinstance(node, yaml.MappingNode):
        children = [(k.value, k, v) for k, v in node.value if isinstance(k, yaml.ScalarNode)]
    elif isinstance(node, yaml.SequenceNode):
        children = [(str(number), each, each) for number, each in enumerate(node.value)]
    for name, start, child in children:
        if (child_path := (*path, name)) in lines:
            problem = f'the key "{name}" is given twice'
            raise yaml.MarkedYAMLError(problem=problem, problem_mark=start.start_mark)
        lines[child_path] = start.start_mark.line + 1
        _record_lines(child, child_path, lines)
