"""The vehicles and the objective as the kernel takes them. Its costs are in hundredths of a usual mile."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from solver.methods.compiled.records import Records
from solver.methods.search.kernel.records import VEHICLE
from solver.model.objective import BUS_OVER_MILES, fleet_terms, in_dollars, is_plainly_priced, price_unit
from solver.model.problem import Problem
from solver.model.units import NO_ROAD
from solver.model.vehicles import PER_DOLLAR, Vehicle, to_money

# A bus is beyond any saving in miles where buses come first, and below any where miles do.
_MOST_HOPS, _LEAST_COST = 10_000, 0.01


class Fleet:
    """Vehicles that could stand in for each other are one kind, and one row of `table`."""

    def __init__(self, problem: Problem, scale: float) -> None:
        self.problem = problem
        kinds: dict[Vehicle, list[Vehicle]] = {}
        for vehicle in sorted(
            problem.vehicles, key=lambda each: each.id not in problem.options.prefer_vehicles
        ):
            kinds.setdefault(vehicle.kind(), []).append(vehicle)
        self.kinds = list(kinds.values())
        self.kind_of = {vehicle.id: at for at, own in enumerate(self.kinds) for vehicle in own}
        self.table = np.zeros(len(kinds), VEHICLE)
        for at, (row, kind) in enumerate(zip(self.table, kinds, strict=True)):
            row["home"], row["count"] = (
                len(problem.schools) + at,
                min(NO_ROAD, sum(each.count for each in kinds[kind])),
            )
            row["seats"], row["chairs"], row["minimum"] = (
                kind.seats,
                kind.wheelchair_spaces,
                kind.paid_minimum,
            )
            row["free"], row["due"], row["anyway"] = kind.free, kind.due, kind.anyway
        is_priced = not is_plainly_priced(problem)
        # The lane's fields that follow from the prices, and the cost of a dollar, bus or mile.
        self.settings, self.unit_cost = self._price_each(scale) if is_priced else self._price_alike(scale)
        self.settings["bus_cost"] = self.table["stake"].max()

    def _price_alike(self, scale: float) -> tuple[dict[str, object], float]:
        problem, (first, second) = self.problem, fleet_terms(self.problem)
        bus_cost = min(max(first.bus / first.mile if first.mile else np.inf, _LEAST_COST), _MOST_HOPS * scale)
        self.table[["stake", "per_mile", "worth_bus", "worth_mile"]] = bus_cost, 1, *first
        worth = first.mile or first.bus / bus_cost
        unit = 100 if first.mile else bus_cost
        if in_dollars(problem) and self.kinds[0][0].stake + self.kinds[0][0].per_mile:
            unit = (
                PER_DOLLAR / price_unit(problem) / first.mile
                if first.mile
                else bus_cost * PER_DOLLAR / self.kinds[0][0].stake
            )
        return {"second_term": second, "worth_bus": first.bus, "worth_of_cost": worth}, unit

    def _price_each(self, scale: float) -> tuple[dict[str, object], float]:
        problem, exact = self.problem, price_unit(self.problem)
        usual = max(self.kinds, key=lambda own: sum(each.count * each.seats for each in own))[0]
        roads = problem.roads.drive < NO_ROAD
        pace = int(problem.roads.drive[roads].sum()) / max(1, int(problem.roads.miles[roads].sum()))
        dearest = max(own[0].stake for own in self.kinds)
        mile = usual.per_mile + usual.per_second * pace / 2 or max(own[0].per_mile for own in self.kinds)
        money = max(mile, dearest / (_MOST_HOPS * scale), 1)
        for row, (kind, *_) in zip(self.table, self.kinds, strict=True):
            row["stake"], row["per_second"] = max(kind.stake / money, _LEAST_COST), kind.per_second / money
            row["per_mile"] = max(kind.per_mile / money, _LEAST_COST if mile else 1)
            row["worth_bus"], row["worth_mile"] = kind.per_bus // exact, kind.per_mile // exact
            row["worth_second"] = kind.per_second // exact
        hub = to_money(problem.fleet.cost_per_hub) if problem.max_hubs else 0
        return {
            "second_term": (BUS_OVER_MILES, 1),
            "worth_bus": usual.stake // exact,
            "worth_hub": hub // exact,
            "worth_of_cost": money / exact,
            "hub_cost": hub / money,
            "paid": self.table["per_second"].any(),
        }, PER_DOLLAR / money

    def add_homes(self, roads: Records) -> None:
        """Fills in each kind's row and column."""
        sites = len(self.problem.schools)
        for home, (kind, *_) in enumerate(self.kinds, sites):
            for cells, trips in (roads[home, :sites], kind.out), (roads[:sites, home], kind.back):
                cells["miles"], cells["drive"] = trips

    def named(self, kinds: list[int], before: Mapping[int, str]) -> dict[int, str]:
        """A vehicle of its kind for each bus: the one that it had `before`, or else a preferred one."""
        if not self.problem.lists_vehicles:
            return {}
        names = {bus: name for bus, name in before.items() if self.kind_of.get(name) == kinds[bus]}
        used = Counter[str | None](names.values())
        for bus, kind in enumerate(kinds):
            if bus not in names:
                names[bus] = str(next(each.id for each in self.kinds[kind] if used[each.id] < each.count))
                used[names[bus]] += 1
        return names
