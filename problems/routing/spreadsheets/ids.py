"""Matching ids between two files, where a spreadsheet may have respelled them in one."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal

_NUMBER = re.compile(r"\+?[0-9]{1,40}(?:\.[0-9]{1,40})?(?:e\+?[0-9]{1,2})?")


def plain_id(label: str) -> str:
    """One form for 007, 7 and 7.0, and for small and capital letters."""
    plain = re.sub(r"(?<=[0-9]),(?=0{1,2}$)", ".", label.casefold().removeprefix("'"))
    if not _NUMBER.fullmatch(plain):
        return plain
    digits = f"{Decimal(plain):f}"
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def match_ids(known: Collection[str], written: Iterable[str]) -> dict[str, str]:
    """The known id for each written one that has one. A respelling counts only if it is unique."""
    written = set(written)
    matches = {label: label for label in written.intersection(known)}
    groups = defaultdict[str, tuple[list[str], list[str]]](lambda: ([], []))
    if len(matches) < len(known):
        for side, labels in enumerate((known, written)):
            for label in labels:
                groups[plain_id(label)][side].append(label)
    return matches | {new[0]: old[0] for old, new in groups.values() if len(old) == len(new) == 1}
