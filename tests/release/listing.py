"""Lists of what a release offers: their form on disk, and the changes that break a user.

A list maps names to facts. `a.b`, `a(b)` and `a b` each name a part of `a`.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Listing = dict[str, dict[str, Any]]

_LAST_PART = re.compile(r"(\([^()]*\)|[. ][^. (]+)$")
_MAY_GROW = ("bases", "choices", "passed_by")


def write_listing(path: Path, listing: Listing) -> None:
    """As JSON, sorted and with one name on each line, so that a diff is easy to read."""
    lines = (f"{json.dumps(name)}: {json.dumps(listing[name])}" for name in sorted(listing))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def read_listing(path: Path) -> Listing:
    return json.loads(path.read_text(encoding="utf-8"))


def breaking_changes(old: Listing, new: Listing) -> list[str]:
    """A sentence for each change that could break a program written for `old`."""
    changes = [f"{name} is gone" for name in old if name not in new]
    for name, facts in new.items():
        if name in old:
            changes += (f"{name}: {change}" for change in _changed_facts(old[name], facts))
        elif facts.get("required") and _LAST_PART.sub("", name) in old:
            changes.append(f"{name} is new and required")
    return sorted(changes)


def _changed_facts(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    if new.get("required") and not old.get("required"):
        yield "it is now required"
    for fact, before in old.items():
        if not _still_holds(fact, before, new):
            now = repr(new[fact]) if fact in new else "not set"
            yield f"{fact} was {before!r}, and is {now}"


def _still_holds(fact: str, before: Any, new: dict[str, Any]) -> bool:
    if fact == "required":
        return True
    if fact == "lowest":
        return new.get(fact, before) <= before
    if fact == "highest":
        return new.get(fact, before) >= before
    if fact == "choices" and fact not in new:  # Any value is now accepted.
        return True
    if fact in _MAY_GROW:
        return all(each in new.get(fact, ()) for each in before)
    return fact in new and new[fact] == before
