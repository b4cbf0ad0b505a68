import pytest

import solver
from solver.describing.consequences import class_minutes_lost, crowded_schools, late_arrivals
from solver.describing.costs import full_costs
from tests.solver.districts import district, line


def direct(scenario, **options):
    return solver.solve(scenario, {"strategy": "direct", **options})


def test_a_late_pair_is_told_how_early_its_bus_would_have_to_leave():
    scenario = district(line(0, 2, 12), {"AB": 1, "AC": 5}, margin_minutes=2)
    plan = direct(scenario)
    [late] = late_arrivals(scenario, plan)
    assert (late.destination, late.late_minutes, late.ready - late.needed_depart) == ("cedar", 8, 480)
    assert class_minutes_lost(scenario, plan) == 5 * 6
    assert class_minutes_lost(scenario, direct(scenario, period="afternoon")) == 0


def test_more_buses_at_once_than_a_school_can_park_are_flagged():
    scenario = district(line(0, 2, 4), {"AB": 1, "AC": 1, "BC": 1}, stop_minutes=1)
    for school in scenario["schools"]:
        school["parking"] = 1
    [crowded] = crowded_schools(scenario, direct(scenario))
    assert (crowded.school, len(crowded.buses)) == ("alder", 2)


def test_full_costs_add_the_depot_and_the_paid_minimum():
    scenario = district(line(0, 10), {"AB": 1}, cost_per_bus=50, cost_per_mile=2)
    plan = direct(scenario)
    assert full_costs(scenario, plan).dollars == plan["totals"]["cost"] == 70

    # The schools are 0.69 and 1.38 miles north of the depot.
    scenario["estimate"] = {"circuity": 1, "mph": 60}
    scenario["costs"] = {
        "depot": {"latitude": 34.99, "longitude": -94},
        "driver_hourly_pay": 20,
        "paid_minimum_minutes": 120,
    }
    costs = full_costs(scenario, plan)
    assert (costs.loaded_miles, costs.empty_miles, costs.driver_hours, costs.paid_hours) == (
        10,
        2.07,
        0.53,
        2,
    )
    assert costs.dollars == pytest.approx(50 + 24.14 + 40)
