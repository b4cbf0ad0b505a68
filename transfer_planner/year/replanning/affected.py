"""Exactly which children, drivers and schools a choice affects."""

from dataclasses import dataclass

from solver.inner import Document, PlanDoc, StopDoc, parse_clock
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.sites import site_names
from transfer_planner.year.children import privacy
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.seating import seated
from transfer_planner.year.publishing.service import Service, service_of
from transfer_planner.year.replanning.choices import Choice
from transfer_planner.year.replanning.models import Replan

PURPOSE = "A change to the routes"


@dataclass(frozen=True)
class Way:
    """The district's bus numbers, and seconds after midnight."""

    buses: list[str]
    leaves: int | None
    arrives: int | None


@dataclass(frozen=True)
class Group:
    """Until it is published, `children` are all who share the journey, and may outnumber `students`."""

    period: str
    origin: str
    destination: str
    students: int
    change: str
    before: Way | None
    after: Way | None
    children: list[Child]


@dataclass(frozen=True)
class Driver:
    period: str
    bus: str
    driver: str
    change: str


@dataclass(frozen=True)
class Affected:
    groups: list[Group]
    drivers: list[Driver]
    schools: list[str]


def affected_by(user: User, replan: Replan, choice: Choice) -> Affected:
    """Names go only to those who may see them, and are logged."""
    service, groups, drivers = service_of(replan.base), [], []
    names = site_names(
        *(plan.snapshot.document for plan in (*service.plans.values(), *choice.plans.values()))
    )
    for period, changes in choice.changes.items():
        old, new = service.plans[period].document, choice.plans[period].document
        seats = _seats(replan, choice, period) if user.can_see_names else []
        coming = Service(replan.base, None, choice.plans)
        before, after = _ways(service, period, old), _ways(coming, period, new)
        groups += [
            Group(
                period,
                names[group["from"]],
                names[group["to"]],
                group["students"],
                group["change"],
                before.get(group["old_journey"]),
                after.get(group["new_journey"]),
                [child for child, journeys in seats if _is_in(group, journeys)],
            )
            for group in changes["groups"]
        ]
        drivers += [_driver(service, coming, period, bus) for bus in changes["buses"]]
    privacy.record(user, (child for group in groups for child in group.children), PURPOSE)
    schools = {names[school] for changes in choice.changes.values() for school in changes["schools"]}
    return Affected(groups, drivers, sorted(schools))


def _seats(replan: Replan, choice: Choice, period: str) -> list[tuple[Child, Document]]:
    """Each child's journey before, and after too if this choice is the one that was published."""
    # The change itself is about these children, and the old routes may have lent them an unnamed seat.
    own = {step.get("child") for step in replan.steps}
    before = {child: at for child, at in seated(service_of(replan.base), period) if child.pk not in own}
    if replan.published is None or replan.chosen != choice.key:
        return [(child, {"old_journey": at}) for child, at in before.items()]
    after = dict(seated(service_of(replan.published), period))
    return [
        (child, {"old_journey": before.get(child), "new_journey": after.get(child)})
        for child in before | after
    ]


def _is_in(group: Document, journeys: Document) -> bool:
    return all(group[name] == at for name, at in journeys.items())


def _ways(service: Service, period: str, plan: PlanDoc) -> dict[int, Way]:
    stops = {bus["id"]: bus["stops"] for bus in plan["buses"]}
    return {
        at: Way(
            [service.bus_name(period, leg["bus"]).number for leg in legs],
            parse_clock(stops[legs[0]["bus"]][legs[0]["board"]]["depart"]),
            parse_clock(stops[legs[-1]["bus"]][legs[-1]["alight"]]["arrive"]),
        )
        for at, journey in enumerate(plan["journeys"])
        if (legs := journey["legs"])
    }


def _stops(plan: PlanDoc, bus_id: str) -> list[StopDoc]:
    return [stop for bus in plan["buses"] if bus["id"] == bus_id for stop in bus["stops"]]


def _driver(service: Service, coming: Service, period: str, bus_id: str) -> Driver:
    was, now = (_stops(each.plans[period].document, bus_id) for each in (service, coming))
    if not was or not now:
        change = "Does not run" if was else "A new bus"
    elif [stop["school"] for stop in was] != [stop["school"] for stop in now]:
        change = "Other stops"
    elif [parse_clock(stop["depart"]) for stop in was] != [parse_clock(stop["depart"]) for stop in now]:
        change = "Other times"
    else:
        change = "Same stops and times, other riders"
    name = (coming if now else service).bus_name(period, bus_id)
    return Driver(period, name.number, name.driver, change)


def names_in(user: User, steps: list[Document]) -> list[str]:
    """The child that each step is about, or nothing. Logged."""
    if not user.can_see_names:
        return [""] * len(steps)
    known = Child.objects.visible_to(user).in_bulk([step["child"] for step in steps if "child" in step])
    privacy.record(user, known.values(), PURPOSE)
    if new := sum("details" in step for step in steps):
        privacy.record_count(user, new, PURPOSE)
    return [
        known[step["child"]].name if step.get("child") in known else step.get("details", {}).get("name", "")
        for step in steps
    ]
