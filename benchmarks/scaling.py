"""The speed-up of two migrating islands on two workers over one island, in children a second."""

from dataclasses import dataclass
from statistics import median

from benchmarks.support import Target, conclude, tuzun_111112
from experiments.inputs.instances import Inputs
from experiments.inputs.reader import read_inputs
from islands import Archipelago, Placement, Search, Workers, evolve
from islands.execution.base import ask_each

ROUNDS = 25
SECONDS = 3


@dataclass(frozen=True)
class Throughput:
    inputs: Inputs

    def __call__(self, seed: int, islands: int = 1, workers: Workers | None = None) -> float:
        """Run a search, and return its speed in millions of children a second."""
        final = evolve(self._archipelago(seed, islands), workers).final
        return final.offspring / final.seconds / 1e6

    def warm_up(self) -> None:
        self._archipelago(seed=0, islands=1).warm_up()

    def apart(self, seed: int, workers: Workers) -> float:
        """The total speed of two independent searches, which is the machine's upper limit."""
        workers.install([self, self])
        return float(sum(ask_each(workers, [seed, seed])))

    def _archipelago(self, seed: int, islands: int) -> Archipelago:
        search = Search(algorithm="paper", islands=islands, seed=seed, time_limit=SECONDS)
        return Archipelago.build(self.inputs.problem, self.inputs.instances[0], search)


def main() -> None:
    rate = Throughput(read_inputs("continuous-lrp", [tuzun_111112()]))
    rate.warm_up()
    rounds = []
    print("million children a second:\n      no Ray     one     two   apart")
    with Placement(workers=2).open(at_most=2) as workers:
        for seed in range(ROUNDS):
            one, two = rate(seed, 1, workers), rate(seed, 2, workers)
            rounds.append((rate(seed), one, two, rate.apart(seed, workers)))
            print("{:12.2f}{:8.2f}{:8.2f}{:8.2f}".format(*rounds[-1]))
    print("median{:6.2f}{:8.2f}{:8.2f}{:8.2f}".format(*map(median, zip(*rounds, strict=True))))
    print(f"two / no Ray: {median(two / bare for bare, _, two, _ in rounds):.2f}")
    print(f"two / apart: {median(two / apart for *_, two, apart in rounds):.2f}")
    speedup = median(two / one for _, one, two, _ in rounds)
    conclude(Target("two islands on two workers / one on one", speedup, "at least", 1.8))


if __name__ == "__main__":
    main()
