"""The quality of `memetic` with its defaults, on two cores, in one run for each instance."""

import argparse
from collections.abc import Callable, Iterator

from benchmarks.memetic import compartments, fronts, location, requests
from benchmarks.memetic.runner import Arena
from benchmarks.support import Target, conclude
from islands import Placement

SETS: dict[str, Callable[[Arena], Iterator[Target]]] = {
    "tuzun": lambda arena: location.lrp(arena, "tuzun", 10, 0.2),
    "prodhon": lambda arena: location.lrp(arena, "prodhon", 10, 0.3),
    "barreto": lambda arena: location.lrp(arena, "barreto", 10, 0.1),
    "schneider": lambda arena: location.lrp(arena, "schneider", 60, 1.5),
    "continuous": location.continuous,
    "fleets100": lambda arena: requests.fleets(arena, "lilim100", 10),
    "fleets200": lambda arena: requests.fleets(arena, "lilim200", 30),
    "distance200": lambda arena: requests.distance(arena, requests.TWELVE_OF_200, 10),
    "distance1000": lambda arena: requests.distance(arena, requests.SIX_OF_1000, 60),
    "single": requests.single_vehicle,
    "henke10": lambda arena: compartments.henke(arena, 10, 1),
    "henke50": lambda arena: compartments.henke(arena, 50, 10),
    "x": compartments.one_product,
    "meals": fronts.meals,
    "depots": fronts.depots,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help=f"all by default: {', '.join(SETS)}")
    parser.add_argument("--development", action="store_true", help="a third of each set")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.sets) - SETS.keys():
        parser.error(f"there is no set {min(unknown)}. Choose from: {', '.join(SETS)}")

    targets: list[Target] = []
    with Placement(workers=2).open(at_most=2) as workers:
        arena = Arena(workers, arguments.seed, arguments.development)
        for name in arguments.sets or SETS:
            print(f"{name:22}{'found':>13}{'reference':>13}{'gap':>9}", flush=True)
            for target in SETS[name](arena):
                print(f"  {target}", flush=True)
                targets.append(target)
    conclude(*targets, Target("longest overrun, %", 100 * max(arena.overruns), "at most", 10))


if __name__ == "__main__":
    main()
