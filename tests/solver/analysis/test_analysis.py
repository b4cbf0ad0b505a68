import pytest

import solver
from solver.analysis import KINDS, point_scenario
from tests.solver.districts import district, line, town


def analyse(scenario, kind, **options):
    return solver.analyse(scenario, kind, options, time_limit=300, iterations=1_000)


def column(analysis, total):
    return [point["plan"]["totals"][total] for point in analysis["points"] if "reasons" not in point["plan"]]


@pytest.mark.parametrize("kind", KINDS)
def test_every_point_has_a_plan_for_its_own_scenario(kind):
    scenario = town(13, 24)
    analysis = analyse(scenario, kind)
    solved = [point for point in analysis["points"] if "reasons" not in point["plan"]]
    assert analysis["complete"] and len(solved) > 3
    for point in solved:
        assert solver.verify(point_scenario(scenario, kind, point["value"]), point["plan"]).faults == ()


def test_more_buses_never_make_anyone_later():
    analysis = analyse(town(13, 24), "buses")
    late = column(analysis, "max_late_minutes")
    assert late == sorted(late, reverse=True) and late[0] > 0 == late[-1]
    assert analysis["finding"].startswith(
        f"With {analysis['points'][late.index(0)]['label']}, nobody is late"
    )


def test_a_school_that_may_not_be_a_hub_is_ranked_too():
    scenario = district(line(0, 5, 10, 17), {"AC": 1, "CA": 1, "AB": 1, "CB": 1})
    for school in scenario["schools"][:3]:
        school["hub"] = False
    analysis = analyse(scenario, "hubs", strategy="hub", objective="miles")
    first = analysis["points"][0]
    assert (first["label"], first["eligible"], first["plan"]["hubs"]) == ("Birch", False, ["birch"])
    assert analysis["finding"].startswith(
        "Dogwood is the best of the possible hubs. Birch would save 1 bus and 40 miles"
    )


def test_the_ready_sweep_finds_the_least_shift_that_ends_lateness():
    analysis = analyse(district(line(0, 12), {"AB": 1}), "ready", strategy="hybrid")
    assert column(analysis, "max_late_minutes") == [0, 0, 0, 1, 6, 11, 16]
    assert analysis["finding"] == "If the ordinary buses came 10 minutes sooner, nobody would be late."


def test_mixed_is_never_worse_than_another_strategy_of_the_same_run():
    analysis = solver.analyse(town(13, 24), "strategies", time_limit=300, iterations=20)
    assert analysis["points"][-1]["value"] == "mixed"
    assert column(analysis, "cost")[-1] == min(column(analysis, "cost"))


def test_stop_keeps_the_points_that_are_done():
    phases = set()
    analysis = solver.analyse(
        town(13, 24), "ready", time_limit=300, iterations=500,
        on_progress=lambda progress: phases.add(progress.phase), should_stop=lambda: len(phases) > 2,
    )  # fmt: skip
    assert not analysis["complete"] and len(analysis["points"]) == 3
