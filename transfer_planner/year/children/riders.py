"""Who rides each journey of a published plan, as far as one user may know."""

from datetime import date

from solver.inner import PlanDoc
from transfer_planner.base.accounts.models import User
from transfer_planner.scenarios.district.models import School
from transfer_planner.year.children import privacy
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.seating import has_left, seated
from transfer_planner.year.publishing.service import Service


def riders_of(
    user: User,
    service: Service,
    period: str,
    *,
    purpose: str,
    school: School | str | None = None,
    on: date | None = None,
) -> dict[int, list[Child]]:
    """From a journey's index to its children, by name. Writes the audit entry, which quotes `purpose`.

    `school` keeps the journeys that start, end or change bus there. `on` keeps those who ride that day;
    without it, children who have yet to start are listed too.
    """
    allowed = set(Child.objects.visible_to(user).values_list("pk", flat=True))
    if not allowed or period not in service.plans:
        return {}
    key = school.key if isinstance(school, School) else school
    calls = calls_of(service.plans[period].document)
    riders: dict[int, list[Child]] = {}
    for child, at in seated(service, period):
        if child.pk in allowed and (key is None or key in calls[at]) and (on is None or rides_on(child, on)):
            riders.setdefault(at, []).append(child)
    privacy.record(user, (child for children in riders.values() for child in children), purpose)
    return riders


def rides_on(child: Child, day: date) -> bool:
    return not has_left(child, day) and (child.first_day is None or child.first_day <= day)


def calls_of(plan: PlanDoc) -> list[set[str]]:
    """For each journey, the schools where its riders get on or off."""
    stops = {bus["id"]: bus["stops"] for bus in plan["buses"]}
    return [
        {stops[leg["bus"]][leg[end]]["school"] for leg in journey["legs"] for end in ("board", "alight")}
        for journey in plan["journeys"]
    ]
