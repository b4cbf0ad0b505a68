import pytest

from solver.describing.delays import BadDay, Connection, Upset, bad_day, slack_options, tightest_connections
from solver.hand_edits import plan_from_routes
from tests.solver.districts import district, line


@pytest.fixture
def solved():
    """Bus 1 leaves at 7:30 and is at Birch at 7:36. Bus 2 leaves there at 7:39, and arrives at 7:57."""
    scenario = district(line(0, 2, 8), {"AC": 4}, transfer_minutes=2)
    routes = [
        {"schools": ["alder", "birch"], "depart": "07:30"},
        {"schools": ["birch", "cedar"], "depart": "07:39"},
    ]
    return scenario, plan_from_routes(scenario, routes)


def test_a_delay_within_the_slack_upsets_nobody(solved):
    assert bad_day(*solved) == bad_day(*solved, traffic_minutes=1) == BadDay([], [], [])


def test_buses_that_keep_their_times_leave_children_behind(solved):
    assert bad_day(*solved, traffic_minutes=3).missed_connections == [
        Upset("alder", "cedar", 4, "2", "birch", 2)
    ]
    assert bad_day(*solved, late_schools={"alder": 5}).missed_buses == [
        Upset("alder", "cedar", 4, "1", "alder", 5)
    ]


def test_buses_that_wait_pass_the_delay_on(solved):
    day = bad_day(*solved, late_schools={"alder": 5}, traffic_minutes=1, buses_wait=True)
    assert day == BadDay([], [], [Upset("alder", "cedar", 4, "2", "cedar", 3)])


def test_connections_show_their_spare_time(solved):
    assert tightest_connections(*solved) == [Connection("birch", "1", "2", 4, 27_360, 27_540, 1)]
    assert slack_options(*solved, 3)["rules"] == {"transfer_minutes": 5, "margin_minutes": 3}
