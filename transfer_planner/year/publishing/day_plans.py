"""A version's routes on a day type: shifted and checked at once, and solved again only if they break."""

import solver
from solver.inner import PlanDoc, ScenarioDoc, late_arrivals, spoken_minutes
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.plans.planning import runs
from transfer_planner.plans.planning.models import Plan, Snapshot
from transfer_planner.plans.planning.wording import stranding
from transfer_planner.scenarios.district.storing import refuse_unstorable
from transfer_planner.year.publishing.bells import shifted, with_bells
from transfer_planner.year.publishing.fleet_check import check_fleet
from transfer_planner.year.publishing.models import DayPlan, DayType, Publication
from transfer_planner.year.publishing.service import Service

JOB_KIND = "day_plan"


def prepare(user: User, publication: Publication, day_type: DayType) -> list[DayPlan]:
    """Call it in a transaction. Bells that the solver cannot read leave that period with no routes."""
    days = []
    for period, usual in publication.plans.items():
        day = DayPlan(publication=publication, day_type=day_type, period=period)
        try:
            _fill(day, usual)
        except solver.InputError as error:
            day.broke = f"These bells cannot be used. {error}"
        else:
            day.job = None if day.plan else queue.submit(JOB_KIND, user)
        day.save()
        days.append(day)
    check_fleet(Service(publication, day_type, {day.period: day.plan for day in days if day.plan}))
    return days


def _fill(day: DayPlan, usual: Plan) -> None:
    snapshot = snapshot_of(day, usual)
    if snapshot.document == usual.snapshot.document:
        day.plan = usual
        return
    if earlier := _worked_out_before(day, usual):
        day.plan, day.broke, day.acknowledged = earlier.plan, earlier.broke, earlier.acknowledged
        return
    moved = shifted(usual.document, day.day_type.shift(day.period))
    day.broke = _what_breaks(snapshot.document, moved, usual)
    if not day.broke:
        day.plan = saved(runs.new_plan(snapshot, moved, seed=usual.seed, parent=usual, allow_faults=True))


def _worked_out_before(day: DayPlan, usual: Plan) -> DayPlan | None:
    """A new date or driver must not redraw a day's routes."""
    mine = day.day_type
    for other in DayPlan.objects.filter(plan__parent=usual, period=day.period).select_related("day_type"):
        same_bells = (other.day_type.shift(day.period), other.day_type.bells) == (
            mine.shift(day.period),
            mine.bells,
        )
        if same_bells and other.day_type.name == mine.name:
            return other
    return None


def _what_breaks(scenario: ScenarioDoc, moved: PlanDoc, usual: Plan) -> str:
    """Faults that were acknowledged for the usual day do not count. Being later than usual does."""
    evaluation = solver.verify(scenario, moved)
    known = () if usual.keeps_rules else solver.verify(usual.snapshot.document, usual.document).faults
    if len(evaluation.faults) > len(known):
        return next(fault.message for fault in evaluation.faults if fault not in known)
    late, usually = evaluation.totals, usual.totals
    if (
        late["max_late_minutes"] > usually["max_late_minutes"]
        or late["late_students"] > usually["late_students"]
    ):
        return f"Children would be up to {spoken_minutes(round(late['max_late_minutes'] * 60))} late."
    if usual.figures.period == "afternoon" and late["late_students"]:
        missed = sum(each.students for each in late_arrivals(scenario, moved) if each.arrive > each.bell)
        if missed > usual.figures.missed_bus_home:
            return "More children would miss the bus home."
    return ""


@writes
def accept(user: User, day: DayPlan, acknowledged: str) -> None:
    """Puts in force the routes that were held back. Raises InputError."""
    day.refresh_from_db()
    if day.held is None:
        raise solver.InputError("", "These routes are not waiting to be accepted.")
    if not acknowledged.strip():
        raise solver.InputError(
            "acknowledged",
            f"On these days {stranding(day.held.stranded)}. Say why the routes should run anyway.",
        )
    refuse_unstorable(acknowledged, "acknowledged")
    day.plan, day.held, day.acknowledged = day.held, None, acknowledged.strip()
    day.save(update_fields=["plan", "held", "acknowledged"])
    audit.record(user, "day_plan.accept", day.publication, f"{day.day_type}: {stranding(day.plan.stranded)}")


def snapshot_of(day: DayPlan, usual: Plan) -> Snapshot:
    document = with_bells(usual.snapshot.document, day.day_type, day.period)
    return runs.new_variant(usual.snapshot, document, f"The bells are those of “{day.day_type}”.")


def saved(plan: Plan) -> Plan:
    plan.snapshot.save()
    plan.save()
    return plan
