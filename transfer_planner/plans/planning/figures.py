"""The figures by which people judge a plan. They are stored with it, so that comparing reads no documents."""

from dataclasses import dataclass

from django.template.defaultfilters import floatformat

from solver.inner import (
    PlanDoc,
    ScenarioDoc,
    class_minutes_lost,
    crowded_schools,
    find_concerns,
    full_costs,
    late_arrivals,
)
from transfer_planner.plans.planning.lateness import riders
from transfer_planner.plans.planning.sites import sites_of


@dataclass(frozen=True)
class Figures:
    """For one morning or one afternoon, except `dollars_a_year`, which is that period on every school day."""

    period: str
    drivers: int
    loaded_miles: float
    empty_miles: float
    miles: float
    driver_hours: float
    paid_hours: float
    bus_dollars: float
    mile_dollars: float
    pay_dollars: float
    dollars: float
    dollars_a_year: float
    school_days: int
    has_depot: bool
    has_pay: bool
    students_left_out: int
    late_students: int
    class_minutes_lost: float
    missed_bus_home: int
    changing_students: int
    max_ride_minutes: float
    max_load: int
    crowded_schools: int
    hub_dollars: float = 0
    early_students: int = 0
    waiting_students: int = 0
    rushed_stops: int = 0

    @property
    def stranded(self) -> int:
        return stranded(self.period, self.missed_bus_home, self.students_left_out)

    @property
    def miles_driven(self) -> float:
        """`miles` as it is shown, so that its two parts add up to it."""
        return tenths(tenths(self.loaded_miles) + tenths(self.empty_miles))

    @property
    def has_concerns(self) -> bool:
        return bool(self.early_students or self.waiting_students or self.rushed_stops or self.crowded_schools)


def stranded(period: str, missed_bus_home: int, left_out: int) -> int:
    """The children with no way home."""
    return missed_bus_home + (left_out if period == "afternoon" else 0)


def tenths(miles: float) -> float:
    """Rounded as templates round it, so that no two pages differ by a tenth."""
    return float(floatformat(miles, "1u"))


def work_out_figures(scenario: ScenarioDoc, plan: PlanDoc) -> Figures:
    totals, period = plan["totals"], plan["options"].get("period", "morning")
    costs, anyone_late = full_costs(scenario, plan), totals["late_students"] > 0
    late_home = late_arrivals(scenario, plan) if anyone_late and period == "afternoon" else []
    concerns = find_concerns(scenario, plan)
    return Figures(
        period=period,
        drivers=totals["buses"],
        loaded_miles=costs.loaded_miles,
        empty_miles=costs.empty_miles,
        miles=round(costs.loaded_miles + costs.empty_miles, 2),
        driver_hours=costs.driver_hours,
        paid_hours=costs.paid_hours,
        bus_dollars=costs.bus_dollars,
        mile_dollars=costs.mile_dollars,
        pay_dollars=costs.pay_dollars,
        dollars=costs.dollars,
        dollars_a_year=round(costs.dollars * costs.school_days, 2),
        school_days=costs.school_days,
        has_depot=costs.has_depot,
        has_pay=costs.has_pay,
        students_left_out=max(0, riders(scenario, period) - totals["students"]),
        late_students=totals["late_students"],
        class_minutes_lost=class_minutes_lost(scenario, plan) if anyone_late else 0,
        missed_bus_home=sum(late.students for late in late_home if late.arrive > late.bell),
        changing_students=totals["changing_students"],
        max_ride_minutes=totals["max_ride_minutes"],
        max_load=totals["max_load"],
        crowded_schools=len(crowded_schools(scenario, plan)) if limits_parking(scenario) else 0,
        hub_dollars=costs.hub_dollars,
        early_students=sum(each.students for each in concerns if each.kind == "early"),
        waiting_students=sum(each.students for each in concerns if each.kind == "wait"),
        rushed_stops=sum(each.kind == "boarding" for each in concerns),
    )


def limits_parking(scenario: ScenarioDoc) -> bool:
    return any(site.get("parking") is not None for site in sites_of(scenario))
