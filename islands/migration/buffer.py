"""Migrants on their way. When they leave and land depends on generations alone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from islands.archipelago import Archipelago
from islands.individuals import Individual
from islands.migration.topology import edges_at

Cargo = dict[int, dict[int, Sequence[Individual]]]
"""Emigrants, by the generation at which they left and by their island."""


class Arrival(NamedTuple):
    source: int
    sent: int
    migrant: Individual


class Ferry:
    def __init__(self, archipelago: Archipelago, cargo: Cargo) -> None:
        self._search = archipelago.search
        self._interval = archipelago.interval
        self._passage = archipelago.search.migration_lag * archipelago.interval
        self._cargo = {sent: dict(groups) for sent, groups in cargo.items()}
        self._sources: dict[int, Mapping[int, list[int]]] = {}

    def leaves_at(self, generation: int) -> bool:
        return self._search.migrates and generation > 0 and generation % self._interval == 0

    def embark(self, generation: int, island: int, emigrants: Sequence[Individual]) -> None:
        self._cargo.setdefault(generation, {})[island] = emigrants

    def awaited(self, generation: int, islands: Iterable[int]) -> int | None:
        """A neighbour of these islands that has yet to send those who land at a generation."""
        if not self.leaves_at(sent := generation - self._passage):
            return None
        sources, aboard = self._sources_at(sent), self._cargo.get(sent, {})
        return next((n for island in islands for n in sources[island] if n not in aboard), None)

    def arrivals(self, generation: int, islands: Iterable[int]) -> dict[int, list[Arrival]]:
        if not self.leaves_at(sent := generation - self._passage):
            return {}
        sources, aboard = self._sources_at(sent), self._cargo.get(sent, {})
        return {
            island: [Arrival(n, sent, migrant) for n in sources[island] for migrant in aboard[n]]
            for island in islands
        }

    def reach(self, generation: int) -> Cargo:
        """Forget those who landed before a generation, and return who is on the way there."""
        for sent in [sent for sent in self._cargo if sent + self._passage < generation]:
            del self._cargo[sent]
            self._sources.pop(sent, None)
        return {sent: groups for sent, groups in self._cargo.items() if sent <= generation}

    def _sources_at(self, sent: int) -> Mapping[int, list[int]]:
        if sent not in self._sources:
            self._sources[sent] = sources = defaultdict[int, list[int]](list)
            for source, destination in edges_at(self._search, sent):
                sources[destination].append(source)
        return self._sources[sent]
