"""Whether the district's present vehicles and its drivers can run a service."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from solver import InputError, inner
from solver.inner import counted, spoken_clock
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.publishing.bells import with_bells
from transfer_planner.year.publishing.buses import vehicles_by_number
from transfer_planner.year.publishing.service import Service

MOST_SAID = 5


class Duty(NamedTuple):
    """`out` and `back` include the empty trips. `reach` is the seconds from its last stop to each site."""

    out: int
    back: int
    period: str
    number: str
    driver: str
    riders: int
    wheelchairs: int
    first_site: str
    reach: dict[str, int]

    def __str__(self) -> str:
        return f"bus {self.number} ({spoken_clock(self.out)} to {spoken_clock(self.back)})"


def check_fleet(service: Service) -> None:
    """Raises InputError, which names the buses and the times."""
    present = scenario_document(Scenario.objects.get(pk=service.publication.scenario_id), with_travel=False)
    duties, problems = list[Duty](), list[str]()
    for period in service.plans:
        own = list(_duties(service, period))
        listed = with_bells(present, service.day_type, period) if service.day_type else present
        problems += _misfits(service, period, own, listed)
        duties += own
    if problems := [*problems, *_clashes(duties)]:
        day = [f"On “{service.day_type}” days:"] if service.day_type else []
        more = [f"There are {len(problems) - MOST_SAID} more."] if len(problems) > MOST_SAID else []
        raise InputError("bus_names", " ".join([*day, *problems[:MOST_SAID], *more]))


def _duties(service: Service, period: str) -> Iterator[Duty]:
    stored = service.plans[period]
    problem, plan = inner.read_solved(stored.snapshot.document, stored.document)
    vehicles, ids = {each.id: each for each in problem.vehicles}, [site.id for site in problem.schools]
    for bus, riders, chairs in zip(plan.buses, *plan.sketch().peaks(), strict=True):
        if not bus.stops:
            continue
        name, route, times = (
            service.bus_name(period, bus.id),
            bus.route,
            (bus.stops[0].depart, bus.stops[-1].arrive),
        )
        vehicle = vehicles.get(bus.vehicle) if bus.vehicle else None
        out, back = vehicle.shift(route, *times) if vehicle else times
        start = route[0] if vehicle is None or vehicle.start is None else vehicle.start
        end = route[-1] if vehicle is None or vehicle.end is None else vehicle.end
        drives = problem.travel.drive[end].tolist()
        reach = {ids[at]: drive for at, drive in enumerate(drives) if at != end and drive < inner.END_OF_DAY}
        yield Duty(out, back, period, name.number, name.driver, riders, chairs, ids[start], reach)


def _misfits(service: Service, period: str, duties: list[Duty], present: inner.ScenarioDoc) -> Iterator[str]:
    version, plan, vehicles = service.publication, service.plans[period], vehicles_by_number(present)
    # A vehicle that leaves the list next month must not stop a stand-in driver from being named today.
    is_new = not (version.expires_after or service.day_type) and (
        version.previous is None or plan != version.previous.plans.get(period)
    )
    needs_list = is_new and bool(vehicles) and any("vehicle" in bus for bus in plan.document["buses"])
    for duty in duties:
        row, subject = vehicles.get(duty.number), f"In the {period}, {duty}"
        if row is None or row.get(period) is False:
            if needs_list or (row and is_new):
                yield f"{subject} is not among the vehicles that are available."
            continue
        seats, spaces = row.get("seats", present["fleet"].get("seats")), row.get("wheelchair_spaces", 0)
        if seats is not None and duty.riders > seats:
            yield f"{subject} has {counted(seats, 'seat')}, and would have {duty.riders} aboard."
        if duty.wheelchairs > spaces:
            yield f"{subject} has {counted(spaces, 'wheelchair space')}, and would need {duty.wheelchairs}."
        shift = row | (row.get(period) or {})
        free, due = (inner.parse_clock(shift.get(end) or "") for end in ("free", "due"))
        if plan.keeps_rules and free is not None and duty.out < free:
            yield f"{subject} is on another run until {spoken_clock(free)}."
        if plan.keeps_rules and due is not None and duty.back > due:
            yield f"{subject} is due on another run at {spoken_clock(due)}."


def _clashes(duties: list[Duty]) -> Iterator[str]:
    shared = defaultdict(list)
    for duty in sorted(duties, key=lambda duty: duty.out):
        shared["bus", duty.number].append(duty)
        if duty.driver:
            shared["driver", duty.driver.casefold()].append(duty)
    for (kind, _), own in shared.items():
        for first, second in combinations(own, 2):
            if first.back + first.reach.get(second.first_site, 0) > second.out:
                if kind == "driver":
                    yield f"{first.driver} cannot drive both {first} and {second}."
                else:
                    yield f"The {first.period}'s {first} is not back by {spoken_clock(second.out)}."
