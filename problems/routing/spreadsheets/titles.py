"""The words and the unit in a column's title."""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache

from problems.parsing.units import Unit, unit_named
from problems.routing.spreadsheets.columns import SIDES

MAX_LABEL_LENGTH = 200

_WITHOUT_UNIT = (["opening", "hours"], ["tw", "min"])
_MEASURE = re.compile("((road|travel|drive|driving)?(distance|time|duration)s?(matrix)?)?")
_BRACKET = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")


def label_of(cell: str) -> str:
    """Normalise spaces, and join each accent to its letter, since macOS stores them apart."""
    return unicodedata.normalize("NFC", " ".join(cell.split()))


@lru_cache(maxsize=4096)
def key_of(title: str) -> str:
    """Normalise a column's title. For example, `Service time (min)` becomes `service_time`."""
    plain = unicodedata.normalize("NFKC", title[-MAX_LABEL_LENGTH:])
    return "_".join(re.findall(r"[^\W_]+", _BRACKET.sub("", plain).casefold()))


def words_of(title: str) -> list[str]:
    """The words outside any bracket. A capital letter after a small one starts a word."""
    return key_of(re.sub("(?<=[a-z])(?=[A-Z])", " ", title[-MAX_LABEL_LENGTH:])).split("_")


def bracket_of(title: str) -> str:
    match = _BRACKET.search(unicodedata.normalize("NFKC", title[-MAX_LABEL_LENGTH:]))
    return match[1].strip() if match else ""


@lru_cache(maxsize=2**14)
def readings_of(title: str, family: str | None) -> tuple[tuple[str, Unit | None], ...]:
    """Each way to read a title as a name, without spaces, and a unit of this family."""
    return tuple(_readings(title, family))


def _readings(title: str, family: str | None) -> Iterator[tuple[str, Unit | None]]:
    words = words_of(title)
    yield "".join(words), unit_named(bracket_of(title), family) if family else None
    for count in (1, 2, 3) if family and words[-2:] not in _WITHOUT_UNIT else ():
        if len(words) >= count and (unit := unit_named(" ".join(words[-count:]), family)):
            yield "".join(words[:-count]), unit


def unit_in(title: str, family: str | None) -> Unit | None:
    return next((unit for _, unit in readings_of(title, family) if unit), None)


def unit_in_caption(caption: str, family: str) -> Unit | None:
    """The unit in free text such as "Drive times in seconds", but not in "Times per day"."""
    for number, (name, unit) in enumerate(readings_of(caption, family)):
        is_marked = not number or "in" in words_of(caption)[-3:-1]
        if unit and (is_marked or (_MEASURE.fullmatch(name) and key_of(caption) != "d")):
            return unit
    return None


@lru_cache(maxsize=4096)
def side_of(title: str) -> tuple[str | None, str]:
    """The end of a request that a title names first or last, and the title without that word."""
    key, bracket = "_".join(words_of(title)), bracket_of(title)
    for side, words in SIDES.items():
        for word in words.split():
            if key_of(bracket) == word:
                return side, key
            if f"{key}_".startswith(f"{word}_"):
                return side, key[len(word) + 1 :] + f" ({bracket})" * bool(bracket)
            if key.endswith(f"_{word}") and word not in ("from", "to", "start", "end"):
                return side, key[: -len(word) - 1] + f" ({bracket})" * bool(bracket)
    if (match := re.fullmatch(f"(.+)_({'|'.join(SIDES)})(_.+)", key)) is None:
        return None, title
    return match[2], match[1] + match[3] + f" ({bracket})" * bool(bracket)
