"""The units that a user may write in a header or a cell, and conversion between them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from problems.parsing.numbers import NumericCell

TIME, LENGTH, LOAD = "time", "length", "load"


class Unit(NamedTuple):
    symbol: str
    quantity: str
    """Only units of the same quantity can be converted into each other."""
    size: float
    spellings: str = ""

    @property
    def family(self) -> str:
        return self.quantity if self.quantity in (TIME, LENGTH) else LOAD


UNITS = (
    Unit("ms", TIME, 0.001, "millisecond"),
    SECONDS := Unit("s", TIME, 1, "sec second"),
    MINUTES := Unit("min", TIME, 60, "m minute"),
    Unit("h", TIME, 3600, "hr hour"),
    Unit("d", TIME, 86400, "day"),
    HOURS_AND_MINUTES := Unit("hhmm", TIME, 60, "hmm"),
    MINUTES_AND_SECONDS := Unit("mmss", TIME, 60),
    Unit("m", LENGTH, 1, "metre meter"),
    KILOMETRES := Unit("km", LENGTH, 1000, "kilometre kilometer"),
    Unit("ft", LENGTH, 0.3048, "foot feet"),
    Unit("yd", LENGTH, 0.9144, "yard"),
    MILES := Unit("miles", LENGTH, 1609.344, "mi mile"),
    Unit("g", "weight", 0.001, "gram"),
    Unit("kg", "weight", 1, "kilo kilogram"),
    Unit("t", "weight", 1000, "tonne"),
    Unit("lb", "weight", 0.45359237, "pound"),
    Unit("ml", "volume", 0.001),
    Unit("l", "volume", 1, "litre liter"),
    Unit("hl", "volume", 100),
    Unit("m3", "volume", 1000, "cbm cubicmetre cubicmeter"),
    Unit("ft3", "volume", 28.316846592, "cuft cubicfeet"),
    # A ton and a gallon differ between countries, so they convert to nothing else.
    Unit("tons", "tons", 1, "ton"),
    Unit("gallons", "gallons", 1, "gal gallon"),
    Unit("pallets", "pallets", 1, "pallet"),
    Unit("pieces", "pieces", 1, "pc piece unit item"),
    Unit("parcels", "parcels", 1, "parcel package"),
    Unit("boxes", "boxes", 1, "box carton crate"),
    Unit("ldm", "loading metres", 1),
)
"""A spelling may also end in an s."""
COUNTED_IN_SECONDS = (SECONDS, MINUTES_AND_SECONDS)
"""In these, 1:30 is a minute and a half."""

_BY_SPELLING = {
    (unit.family, spelling): unit
    for unit in UNITS
    for word in (unit.symbol, *unit.spellings.split())
    for spelling in (word, word + "s" * (len(word) > 1))
}
_QUANTITY = re.compile(r"([-+\u2212]?[0-9.,][0-9.,'\u2019\s]*?)\s*([^\W\d_][\w^ ]{0,20}\.?)")


@lru_cache(maxsize=1024)
def unit_named(text: str, family: str) -> Unit | None:
    plain = unicodedata.normalize("NFKC", text).casefold().strip().removeprefix("in ")
    return _BY_SPELLING.get((family, re.sub(r"[\s_.:^]", "", plain)))


def any_unit_named(text: str) -> Unit | None:
    return unit_named(text, LOAD) or unit_named(text, LENGTH) or unit_named(text, TIME)


def split_unit(cell: str, family: str) -> tuple[str, Unit | None]:
    """The number and the unit of a cell such as "1.5 t". Any other cell is returned as it is."""
    if isinstance(cell, NumericCell):
        return cell, unit_named(cell.suffix, family) if cell.suffix else None
    if cell[-1:].isdigit() and cell[-2:-1] not in ("m", "t", "^"):
        return cell, None
    match = _QUANTITY.fullmatch(cell) if len(cell) < 99 else None
    return (match[1], unit) if match and (unit := unit_named(match[2], family)) else (cell, None)


def converted(value: float, unit: Unit, target: Unit) -> float:
    """The result is rounded to 15 digits, so that 1.1 t is exactly 1100 kg."""
    return value if unit.size == target.size else float(f"{value * unit.size / target.size:.15g}")
