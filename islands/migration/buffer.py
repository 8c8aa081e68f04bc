"""Migrants in transit. When they leave and arrive depends on generations, never on a clock."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from islands.archipelago import Archipelago
from islands.individuals import Individual
from islands.migration.topology import edges_at

InTransit = dict[int, dict[int, Sequence[Individual]]]
"""Emigrants, by the generation at which they left and then by the island that they left."""


class Arrival(NamedTuple):
    """A migrant, with the island that sent it and the generation at which it was sent."""

    source: int
    sent: int
    migrant: Individual


class MigrationBuffer:
    """Holds emigrants in the driver until the generation at which they arrive."""

    def __init__(self, archipelago: Archipelago, in_transit: InTransit) -> None:
        self._search = archipelago.search
        self._interval = archipelago.interval
        self._delay = archipelago.search.migration_lag * archipelago.interval
        self._emigrants = {sent: dict(groups) for sent, groups in in_transit.items()}
        self._sources: dict[int, Mapping[int, list[int]]] = {}

    def is_migration(self, generation: int) -> bool:
        """Whether emigrants leave at this generation."""
        return self._search.migrates and generation > 0 and generation % self._interval == 0

    def add(self, generation: int, island: int, emigrants: Sequence[Individual]) -> None:
        self._emigrants.setdefault(generation, {})[island] = emigrants

    def missing_source(self, generation: int, islands: Iterable[int]) -> int | None:
        """An island that has not yet sent the migrants that `islands` receive at `generation`."""
        if not self.is_migration(sent := generation - self._delay):
            return None
        sources, held = self._sources_at(sent), self._emigrants.get(sent, {})
        return next((n for island in islands for n in sources[island] if n not in held), None)

    def arrivals(self, generation: int, islands: Iterable[int]) -> dict[int, list[Arrival]]:
        """The migrants that each of `islands` receives at `generation`."""
        if not self.is_migration(sent := generation - self._delay):
            return {}
        sources, held = self._sources_at(sent), self._emigrants.get(sent, {})
        return {
            island: [Arrival(n, sent, migrant) for n in sources[island] for migrant in held[n]]
            for island in islands
        }

    def discard_arrived(self, generation: int) -> None:
        """Forget the migrants that arrived before `generation`."""
        for sent in [sent for sent in self._emigrants if sent + self._delay < generation]:
            del self._emigrants[sent]
            self._sources.pop(sent, None)

    def in_transit(self, generation: int) -> InTransit:
        """The migrants that had left by `generation`. Fast workers may have sent later ones."""
        return {sent: groups for sent, groups in self._emigrants.items() if sent <= generation}

    def _sources_at(self, sent: int) -> Mapping[int, list[int]]:
        """For each island, the islands that send to it in the migration at generation `sent`."""
        if sent not in self._sources:
            self._sources[sent] = sources = defaultdict[int, list[int]](list)
            for source, destination in edges_at(self._search, sent):
                sources[destination].append(source)
        return self._sources[sent]
