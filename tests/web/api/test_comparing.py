from tests.support.deciding_data import crossing, finished_search, with_afternoon
from tests.support.scenarios import three_schools
from tests.web.plans.comparing.test_deciding import ONE_BUS, TWO_BUSES, driven


def test_a_search_covers_both_periods_and_can_be_stopped(api, make_scenario):
    scenario = make_scenario(with_afternoon(three_schools()))
    start = f"scenarios/{scenario.pk}/searches/"
    assert api.post(start, {"fleet": {"busses": 2}}).status_code == 400
    search = api.post(start, {"time_limit": 4, "fleet": {"buses": 2}}).json()
    afternoon = api.get(f"analyses/{search['afternoon']}/").json()
    assert (afternoon["time_limit"], afternoon["options"]["fleet"]) == (2, {"buses": 2})
    assert api.get(f"searches/{search['id']}/result/").status_code == 409

    assert api.post(f"searches/{search['id']}/stop/").json()["active"] is False

    assert api.get(f"searches/{search['id']}/result/").json()["morning"]["recommended"] is None
    assert api.get(f"searches/?scenario={scenario.pk}").json()["count"] == 1


def test_a_result_and_a_comparison(api, planner, scenario):
    two, one = driven(scenario, TWO_BUSES), driven(scenario, ONE_BUS)
    result = api.get(f"searches/{finished_search(planner, scenario, [two, one]).pk}/result/").json()
    assert (result["morning"]["recommended"], result["morning"]["cheapest"]["plan"]) == ("cheapest", one.pk)
    difference = api.get(f"plans/{two.pk}/compare/{one.pk}/").json()["difference"]
    assert (difference["drivers"], difference["dollars_a_year"]) == (-1, -18_000)


def test_a_plans_consequences(api, make_scenario):
    document, lists = crossing()
    document["schools"][2]["start"] = "07:38"
    found = api.get(f"plans/{driven(make_scenario(document), lists).pk}/consequences/").json()
    assert {(late["late_minutes"], late["bell"]) for late in found["late"]} == {(3, "07:38:00")}
    assert [place["school"] for place in found["crowded"]] == ["beech"]
    assert [(meeting["hub"], meeting["students"]) for meeting in found["meetings"]] == [("beech", 3)]
    assert (found["figures"]["class_minutes_lost"], found["outdated"]) == (21, False)


def test_flags_name_the_rule_that_prevents_them(api, make_scenario):
    document, lists = crossing()
    document["schools"][2]["start"] = "09:00"
    found = api.get(f"plans/{driven(make_scenario(document), lists).pk}/consequences/").json()
    assert [(flag["kind"], flag["rule"], flag["site"]) for flag in found["flags"]] == [
        ("early", "max_early_minutes", "cherry"),
        ("parking", "keep_parking", "beech"),
    ]
    assert found["figures"]["early_students"] == found["flags"][0]["students"] == 7
