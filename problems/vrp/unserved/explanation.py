"""The reason for leaving out a request that some vehicle may serve and can carry."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from problems.population import Array
from problems.vrp.itinerary import STOP
from problems.vrp.unserved.gaps import Gap, Gaps
from problems.vrp.unserved.screening import Screening
from problems.vrp.unserved.trials import Trial, Trials

_MAX_TRIALS, _MAX_APART = 200, 12
_EXCESSES = {
    "road": "needs a closed road",
    "window": "arrives at least {time} too late",
    "delay": "is at least {time} too late for the rest of its route",
    "distance": "exceeds its longest distance by at least {number}",
    "driving": "exceeds its longest driving time by at least {time}",
    "work": "exceeds its longest working time by at least {time}",
    "duration": "exceeds its shift or its longest duration by at least {time}",
    "stops": "exceeds its limit on stops by {number}",
    "depot": "exceeds the capacity of its depot by {number}",
    "backhaul": "serves a delivery after a backhaul",
    "load": "exceeds its capacity{load} by {number}",
}


def _figure(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 1 else f"{value + 0.0:.3g}"


class Explanation:
    """A column is one of the gaps in the request's row of the screening."""

    def __init__(
        self,
        gaps: Gaps,
        trials: Trials,
        request: Sequence[int],
        screening: Screening,
        row: int,
        is_complete: bool,
    ) -> None:
        self._gaps, self._trials, self._instance = gaps, trials, gaps.instance
        self._request, self._screening, self._row = request, screening, row
        self._near = "" if is_complete else " nearby"
        self._stops = [gaps.instance.stops[number] for number in request]
        prizes = [stop.prize for stop in self._stops if stop.prize is not None]
        self._prize = sum(prizes) if prizes else None
        self._numbers, self._miss = screening.gaps[row], screening.miss[row]
        self._is_new = gaps.is_new[self._numbers]
        self._is_available = gaps.is_available[self._numbers]
        self._done: dict[tuple[int, ...], Trial] = {}

    def reason(self, kinds: Sequence[int], apart: Sequence[Screening]) -> str:
        """`apart` has a screening of each stop of a pair by itself."""
        passing = np.flatnonzero(self._is_available & (self._miss == 0))
        if len(passing) and self._prize is not None and not (apart or self._instance.balance):
            least = self._screening.cost[self._row, passing].min()
            if least > self._prize:
                return self._low_prize(f"{self._near}, which costs at least", least)
        candidates = self._candidates(passing, apart)
        for columns in candidates:
            if not self._trials.affords(self._gap(columns[0])):
                continue
            if (trial := self._run(columns)).fits:
                return self._fitting(trial)
        untried = [columns for columns in candidates if columns not in self._done]
        alone = self._best(self._is_new)
        if self._miss[alone] > 0:
            return self._not_alone(alone) + (self._in_routes(untried) if untried else "")
        is_unused = self._is_new & self._is_available
        unused = self._best(is_unused) if is_unused.any() else None
        may_fit = unused is not None and self._miss[unused] == 0
        if unused is not None and may_fit and (trial := self._run(self._both(unused))).fits:
            return self._fitting(trial)
        for busy in np.flatnonzero(~self._is_available & (self._miss == 0)).tolist():
            if not self._trials.affords(self._gap(busy)) or self._run(self._both(busy)).fits:
                return self._in_use(kinds, busy, unused) + self._in_routes(untried)
        nearest = unused if unused is not None and may_fit else alone
        return self._not_alone(nearest) + self._in_routes(untried)

    def _gap(self, column: int) -> Gap:
        return self._gaps.gaps[int(self._numbers[column])]

    def _both(self, column: int) -> tuple[int, ...]:
        return (column,) * len(self._request)

    def _run(self, columns: tuple[int, ...]) -> Trial:
        if columns not in self._done:
            self._done[columns] = self._trials.run(self._request, [*map(self._gap, columns)])
        return self._done[columns]

    def _best(self, among: Array) -> int:
        """The nearest miss or, of those that may fit, the cheapest."""
        columns = np.flatnonzero(among)
        order = np.lexsort((self._screening.estimate[self._row, columns], self._miss[columns]))
        return int(columns[order[0]])

    def _candidates(self, passing: Array, apart: Sequence[Screening]) -> list[tuple[int, ...]]:
        """A column for each stop of the request, with the cheapest choice first."""
        estimates = self._screening.estimate[self._row]
        cheapest = passing[estimates[passing].argsort(kind="stable")[:_MAX_TRIALS]].tolist()
        found = {self._both(column): estimates[column] for column in cheapest}
        if apart:
            costs = [np.where(s.miss[self._row], np.inf, s.estimate[self._row]) for s in apart]
            best = [
                [
                    (c, own[c], self._gap(c))
                    for c in own.argsort(kind="stable")[:_MAX_APART].tolist()
                ]
                for own in costs
            ]
            for (one, cost, first), (two, more, second) in product(*best):
                is_later = first.itinerary is second.itinerary and first.position < second.position
                if is_later and cost + more < np.inf:
                    found[one, two] = cost + more
        return sorted(found, key=found.__getitem__)

    def _vehicle(self, gap: Gap) -> str:
        kind = self._instance.fleet[gap.itinerary.vehicle_type]
        if gap.route and gap.itinerary.vehicle:
            return f'vehicle "{gap.itinerary.vehicle}"'
        name = f'vehicle "{kind.id}"' if kind.count == 1 else f'a vehicle of the type "{kind.id}"'
        depot = self._instance.depots[gap.itinerary.depot].id
        return name + f' from depot "{depot}"' * (len(kind.starts) > 1)

    def _position(self, gap: Gap) -> str:
        if gap.route is None:
            return "on a route of its own"
        if gap.position == 0:
            return "as the first stop"
        action, number = gap.itinerary.visits[gap.position - 1]
        return f'after "{self._instance.stops[number].id}"' if action == STOP else "after a reload"

    def _low_prize(self, which: str, cost: float) -> str:
        prize = f"Its prize {_figure(self._prize or 0)}"
        relation = "no more" if _figure(cost) == _figure(self._prize or 0) else "less"
        return f"{prize} is {relation} than the cheapest detour{which} {_figure(cost)}."

    def _fitting(self, trial: Trial) -> str:
        if self._prize is not None and self._prize <= trial.cost:
            return self._low_prize(" found, which costs", trial.cost)
        prize = "" if self._prize is None else f", less than its prize {_figure(self._prize)}"
        return (
            f"It would fit: {self._vehicle(trial.gap)} could serve it {self._position(trial.gap)} "
            f"at an extra cost of {_figure(trial.cost)}{prize}. A longer search may add it."
        )

    def _not_alone(self, column: int) -> str:
        screening, row, time = self._screening, self._row, self._instance.atlas.time
        is_open = self._is_new & (screening.excess["road"][row] <= 0)
        for stop, arrivals in zip(self._stops, screening.arrivals, strict=True):
            arrival, closes = (
                arrivals[row].min(initial=np.inf, where=is_open),
                stop.windows[-1].latest,
            )
            if screening.excess["window"][row, column] > 0 and closes < arrival < np.inf:
                name = f'"{stop.id}"' if self._stops[1:] else "it"
                release = max(each.release for each in self._stops)
                cause = f" after its release at {time(release)}" if release else ""
                cause += self._near and " from a start nearby"
                return (
                    f"Even driven to directly{cause}, {name} "
                    f"is reached at {time(arrival)}, after its {'last ' * (len(stop.windows) > 1)}"
                    f"window closes at {time(closes)}."
                )
        trial = self._run(self._both(column))
        if not trial.fault:
            return trial.full_depot
        return f"Even with no other stop, {self._vehicle(trial.gap)} {trial.fault}."

    def _in_use(self, kinds: Sequence[int], alone: int, unused: int | None) -> str:
        fleet = self._instance.fleet
        if unused is None:
            count = sum(fleet[kind].count for kind in kinds)
            if count == 1:
                return "The only vehicle that may serve it and can carry it is in use."
            return f"All {count:g} vehicles that may serve it and can carry it are in use."
        kind = fleet[self._gap(alone).itinerary.vehicle_type]
        busy = f'All {kind.count:g} vehicles of the type "{kind.id}" are in use.'
        busy = f'Vehicle "{kind.id}" is in use.' if kind.count == 1 else busy
        if not (trial := self._run(self._both(unused))).fault:
            return f"{busy} {trial.full_depot}"
        other = f"{self._vehicle(trial.gap)} {trial.fault}"
        return f"{busy} Of those not in use, {other}, even with no other stop."

    def _in_routes(self, untried: Sequence[tuple[int, ...]]) -> str:
        """A further sentence, on the routes of the plan."""
        if self._is_new.all():
            return ""
        done = {c: trial for c, trial in self._done.items() if trial.gap.route}
        doubtful = [gap for columns in untried if (gap := self._gap(columns[0])).route]
        doubt = ""
        if doubtful:
            where = f"{self._vehicle(doubtful[0])} {self._position(doubtful[0])}"
            doubt = f" Not every position was checked in full: it may fit on {where}."
        column = self._best(~self._is_new)
        if not done and self._miss[column] == 0:
            return doubt
        if not done and not self._trials.affords(self._gap(column)):
            gap, fault = self._gap(column), self._excess(column)
        else:
            trial = next(iter(done.values())) if done else self._run(self._both(column))
            gap, fault = trial.gap, trial.fault or "exceeds the capacity of its depot"
        return (
            f" The nearest miss found{self._near}: with it {self._position(gap)}, "
            f"{self._vehicle(gap)} {fault}.{doubt}"
        )

    def _excess(self, column: int) -> str:
        instance = self._instance
        excesses = (
            (rule, each[self._row, column]) for rule, each in self._screening.excess.items()
        )
        rule, excess = next((rule, float(excess)) for rule, excess in excesses if excess > 0)
        rule, _, load = rule.partition(" ")
        unit = " min" if instance.atlas.clock else " s" * (instance.source == "vroom")
        name = f" for {instance.loads[int(load)]}" if load and instance.loads[1:] else ""
        return _EXCESSES[rule].format(
            number=_figure(excess), time=_figure(excess) + unit, load=name
        )
