"""The option `columns`, which pairs headers with meanings. It may give the two in either order."""

from collections.abc import Iterator, Sequence

from problems.errors import unknown
from problems.routing.spreadsheets.columns import TRIP_COLUMNS, Vocabulary
from problems.routing.spreadsheets.header import LIKELY, OWN_NAME, Names
from problems.routing.spreadsheets.options import TableOptions
from problems.routing.spreadsheets.titles import key_of, side_of

MAP_IT = "name it in the option columns, as in columns=HEADER:{}"

_NO_MEANING = LIKELY + 1


def chosen_names(
    titles: Sequence[str], options: TableOptions, vocabulary: Vocabulary
) -> dict[int, str]:
    """What the option calls each column that it names, by the column's index."""
    chosen: dict[int, str] = {}
    for pair in (options.columns or {}).items():
        for title, name in _orders(pair, vocabulary):
            exact = [n for n, each in enumerate(titles) if each == title]
            alike = [n for n, each in enumerate(titles) if key_of(each) == key_of(title) != ""]
            if alike:
                chosen |= dict.fromkeys(exact or alike, name)
                break
    return chosen


def wrong_choices(
    titles: Sequence[str], options: TableOptions, vocabulary: Vocabulary, has_trips: bool
) -> Iterator[tuple[str, str]]:
    """What is wrong with each pair that has no effect, and the remedy."""
    for pair in (options.columns or {}).items():
        if has_trips and any(_certainty(each, TRIP_COLUMNS) == OWN_NAME for each in pair):
            continue
        if not (orders := _orders(pair, vocabulary)):
            title, name = pair if pair[0] in titles else pair[::-1]
            yield (
                f'the option columns gives "{title}" no known meaning',
                unknown("meaning", name, vocabulary),
            )
        elif not {key_of(title) for title, _ in orders} & set(map(key_of, titles)):
            what = f'the option columns names "{orders[0][0]}", which is no column'
            yield what, unknown("column", orders[0][0], titles)


def _orders(pair: tuple[str, str], vocabulary: Vocabulary) -> list[tuple[str, str]]:
    """The ways to read a pair as a header and a meaning, the likelier first."""
    orders = sorted((pair, pair[::-1]), key=lambda each: _certainty(each[1], vocabulary))
    return [each for each in orders if _certainty(each[1], vocabulary) < _NO_MEANING]


def _certainty(name: str, vocabulary: Vocabulary) -> int:
    """A meaning may also be a product, one end of a request, or a variant of a column."""
    names, (side, rest) = Names(vocabulary), side_of(name)
    found = [certainty for each in (name, rest) for _, certainty in names.meanings_of(each)]
    is_compound = "demand" in vocabulary and (
        key_of(name).startswith("demand_") or (side and not rest)
    )
    is_variant = any(m.has_variants and key_of(name).startswith(c) for c, m in vocabulary.items())
    return min(found, default=LIKELY if is_compound or is_variant else _NO_MEANING)
