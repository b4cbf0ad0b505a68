"""What the circuit and slot models state alike: a bus's vehicle and bill, its stops' lengths, arrivals."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ortools.sat.python import cp_model

from solver.methods.cpsat.running import Sum, Sums
from solver.model.objective import price_unit
from solver.model.plan import Journey, Pair, Route, Sketch
from solver.model.problem import Problem
from solver.model.units import END_OF_DAY, NO_ROAD
from solver.model.vehicles import Trips, Vehicle, to_money

# In hundredths of a mile, and beyond any route that these models can hold.
_MOST_MILES = 10**8


class End(NamedTuple):
    """A route's first departure or last arrival, and for each site whether it is there."""

    time: cp_model.IntVar
    sites: Mapping[int, cp_model.IntVar]

    def pick(self, values: Sequence[int]) -> Sum:
        return sum(values[site] % NO_ROAD * is_there for site, is_there in self.sites.items())


class Shift:
    """The vehicle that runs one route. `miles` and `price` may be overstated, but never at their least."""

    def __init__(
        self, problem: Problem, model: cp_model.CpModel, runs: cp_model.BoolVarT, loaded_miles: Sum
    ) -> None:
        self.problem, self.model, self.runs, self.loaded_miles = problem, model, runs, loaded_miles
        self.takes = [model.new_bool_var("") for _ in problem.vehicles]
        model.add(sum(self.takes) == runs)
        self.miles: Sum = loaded_miles
        self.price: Sum = 0
        self.first: End | None = None
        self.seats = self._room([each.seats for each in problem.vehicles])
        self.spaces = self._room([each.wheelchair_spaces for each in problem.vehicles])
        if "vehicles" not in problem.extras:
            bus, unit = problem.vehicles[0], price_unit(problem)
            self.price = bus.per_bus // unit * runs + bus.per_mile // unit * loaded_miles

    def _room(self, sizes: list[int]) -> Sum:
        sizes = [min(size, self.problem.students) for size in sizes]
        if len(set(sizes)) == 1:
            return sizes[0]
        return sum(size * takes for size, takes in zip(sizes, self.takes, strict=True))

    def add_ends(self, first: End, last: End) -> None:
        """Needed wherever there are vehicles."""
        vehicles, self.first = self.problem.vehicles, first
        miles = sum(
            self._add_vehicle(vehicle, takes, first, last)
            for vehicle, takes in zip(vehicles, self.takes, strict=True)
        )
        # This follows from the rest, but gives CP-SAT a bound before the vehicle is chosen.
        out = first.pick([*map(min, zip(*(each.out.miles for each in vehicles), strict=True))])
        back = last.pick([*map(min, zip(*(each.back.miles for each in vehicles), strict=True))])
        anyway = sum(each.anyway * takes for each, takes in zip(vehicles, self.takes, strict=True))
        self.model.add(miles + anyway >= out + self.loaded_miles + back)
        if self.problem.lists_vehicles:
            self.miles = miles

    def _add_vehicle(self, vehicle: Vehicle, takes: cp_model.IntVar, first: End, last: End) -> Sum:
        """States `Vehicle.bill`, and returns the miles that this vehicle is billed for."""
        model, unit = self.model, price_unit(self.problem)
        self._close_roads(vehicle.out, first, takes)
        self._close_roads(vehicle.back, last, takes)
        out, back = first.time - first.pick(vehicle.out.drive), last.time + last.pick(vehicle.back.drive)
        model.add(out >= vehicle.free).only_enforce_if(takes)
        model.add(back <= vehicle.due).only_enforce_if(takes)
        miles, paid = model.new_int_var(0, _MOST_MILES, ""), model.new_int_var(0, 4 * END_OF_DAY, "")
        driven = first.pick(vehicle.out.miles) + self.loaded_miles + last.pick(vehicle.back.miles)
        model.add(miles >= driven - vehicle.anyway).only_enforce_if(takes)
        model.add(miles == 0).only_enforce_if(~takes)
        model.add(paid >= back - out).only_enforce_if(takes)
        model.add(paid >= vehicle.paid_minimum * takes)
        amounts = (vehicle.per_bus, takes), (vehicle.per_mile, miles), (vehicle.per_second, paid)
        self.price = self.price + sum(price // unit * amount for price, amount in amounts)
        return miles

    def _close_roads(self, trips: Trips, end: End, takes: cp_model.IntVar) -> None:
        for site, is_there in end.sites.items():
            if trips.drive[site] >= NO_ROAD:
                self.model.add_implication(takes, ~is_there)

    def vehicle(self, solver: cp_model.CpSolver) -> Vehicle:
        return self.problem.vehicles[[solver.value(takes) for takes in self.takes].index(1)]


class Arrivals:
    """`late` is the most seconds by which anyone is. `late_students` is counted only under `on_time`."""

    def __init__(self, problem: Problem, model: cp_model.CpModel) -> None:
        self.problem, self.model = problem, model
        self.late = model.new_int_var(0, 2 * END_OF_DAY if problem.max_late is None else problem.max_late, "")
        self.late_students: Sum = 0

    def add(self, pair: Pair, students: Sum, depart: Sum, arrive: Sum, applies: cp_model.BoolVarT) -> None:
        """The rules of time for some of a pair, given their first departure and last arrival."""
        model, problem = self.model, self.problem
        model.add(depart >= problem.ready_of(pair)).only_enforce_if(applies)
        model.add(arrive - self.late <= problem.due_of(pair)).only_enforce_if(applies)
        if opens := problem.opens_for(pair):
            model.add(arrive >= opens).only_enforce_if(applies)
        if problem.max_ride is not None:
            model.add(arrive - depart <= problem.max_ride).only_enforce_if(applies)
        if "on_time" in problem.extras:
            is_late, counted = model.new_bool_var(""), model.new_int_var(0, pair.students, "")
            model.add(arrive <= problem.due_of(pair)).only_enforce_if([applies, ~is_late])
            model.add(counted >= students).only_enforce_if(is_late)
            self.late_students = self.late_students + counted


def dwell(problem: Problem, model: cp_model.CpModel, through_doors: Sum) -> Sum:
    """States `Problem.dwell`."""
    if float(problem.rules.seconds_per_child).is_integer():
        return problem.stop + int(problem.rules.seconds_per_child) * through_doors
    table = [problem.dwell(children) for children in range(2 * problem.students + 1)]
    children, seconds = model.new_int_var(0, len(table) - 1, ""), model.new_int_var(0, table[-1], "")
    model.add(children == through_doors)
    model.add_element(children, table, seconds)
    return seconds


def limit_vehicles(problem: Problem, model: cp_model.CpModel, shifts: Sequence[Shift]) -> None:
    for at, vehicle in enumerate(problem.vehicles):
        model.add(sum(shift.takes[at] for shift in shifts) <= vehicle.count)


def sums(problem: Problem, shifts: Sequence[Shift], arrivals: Arrivals | None, staffed_hubs: Sum = 0) -> Sums:
    per_hub = to_money(problem.fleet.cost_per_hub) // price_unit(problem)
    return Sums(
        buses=sum(shift.runs for shift in shifts),
        miles=sum(shift.miles for shift in shifts),
        price=sum(shift.price for shift in shifts) + per_hub * staffed_hubs,
        late=arrivals.late if arrivals else 0,
        late_students=arrivals.late_students if arrivals else 0,
    )


def sketch(
    solver: cp_model.CpSolver,
    hubs: Sequence[int],
    buses: Sequence[tuple[Route, Shift]],
    journeys: Sequence[Journey],
) -> Sketch:
    """It fixes when each paid bus sets out, since its pay depends on that."""
    vehicles, departures = {}, {}
    for at, (_, shift) in enumerate(buses):
        vehicle = shift.vehicle(solver)
        if vehicle.id is not None:
            vehicles[at] = vehicle.id
        if vehicle.per_second and shift.first:
            departures[at, 0] = solver.value(shift.first.time)
    return Sketch(hubs, [route for route, _ in buses], journeys, departures=departures, vehicles=vehicles)
