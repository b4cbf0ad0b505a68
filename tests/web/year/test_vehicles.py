"""Listed vehicles, places and children's needs, from publishing to paper. The district is synthetic."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from solver import InputError
from solver.hand_edits import plan_from_routes
from tests.support.children import NAMES, named
from tests.support.replanning import with_afternoons
from tests.support.reports import pages_of
from tests.web.api.conftest import Api
from transfer_planner.base.core.templatetags.wording import dollars
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.plans.workbench.baseline import todays_plan
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Fleet, Scenario
from transfer_planner.year.children import roll
from transfer_planner.year.children.riders import riders_of
from transfer_planner.year.children.year_end import roll_over
from transfer_planner.year.publishing.day_types import save_day_type
from transfer_planner.year.publishing.models import Publication
from transfer_planner.year.publishing.naming import name_buses
from transfer_planner.year.publishing.service import service_of
from transfer_planner.year.publishing.versions import publish
from transfer_planner.year.replanning.replans import CannotPublish, publish_replan, replan_gently

RUN = {"from": "cherry", "free": "07:10", "to": "yard", "due": "08:20"}
VEHICLES = [
    {"id": "41", "from": "yard", "to": "yard", "wheelchair_spaces": 1, "cost_per_hour": 30},
    {"id": "42", "morning": RUN, "wheelchair_spaces": 1},
    {"id": "spare", "count": 3, "cost_per_bus": 200, "wheelchair_spaces": 1},
    {"id": "van", "seats": 2},
]
# Children from Ash to Cherry change bus at the car park.
SWAP = {"41": ["ash", "park"], "42": ["park", "cherry"]}
APART = {"1": ["ash", "beech"], "2": ["beech", "cherry"]}


pytestmark = pytest.mark.usefixtures("solver_in_this_process")


@pytest.fixture
def town(make_scenario):
    table = [[5 * (a != b) for b in range(5)] for a in range(5)]
    document = with_afternoons(
        places=[
            {"id": "yard", "name": "North yard", "latitude": 35.33, "longitude": -94.42},
            {"id": "park", "name": "Mall car park", "latitude": 35.32, "longitude": -94.39, "hub": True},
        ],
        demand=[{"from": "ash", "to": "cherry", "students": 5, "wheelchairs": 1}],
        travel={"miles": table, "minutes": table},
    )
    document["fleet"] |= {"vehicles": VEHICLES, "cost_per_hub": 25}
    document["schools"][2]["grade_times"] = {"K": {"start": "08:10"}}
    return make_scenario(document)


def plans_of(scenario, routes):
    snapshot, plans = current_snapshot(Scenario.objects.get(pk=scenario.pk)), {}
    for period, way in ("morning", 1), ("afternoon", -1):
        buses = [{"id": bus, "schools": stops[::way]} for bus, stops in routes.items()]
        plans[period] = new_plan(snapshot, plan_from_routes(snapshot.document, buses, {"period": period}))
        plans[period].save()
    return plans


def published(user, plans, **names):
    return publish(user, **plans, effective_from=timezone.localdate(), bus_names=names)


@pytest.fixture
def version(planner, town):
    return published(planner, plans_of(town, SWAP), morning={"41": {"driver": "Ada"}, "42": {"driver": "Bo"}})


@pytest.fixture
def like_buses(make_scenario):
    return plans_of(make_scenario(with_afternoons()), APART)


def crew(version, period="morning"):
    service = service_of(version)
    return dict(vars(service.bus_name(period, bus)).values() for bus in service.numbers(period))


def changed(user, *steps, **dates):
    replan = replan_gently(user, steps, **dates)
    run_job(replan.job_id)
    return publish_replan(user, replan)


def stored(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def counts(scenario):
    return {
        row.get("grade", ""): (row["students"], row.get("wheelchairs", 0))
        for row in stored(scenario)["demand"]
    }


def seats_in(version):
    riders = riders_of(version.created_by, service_of(version), "morning", purpose="A test")
    return {child: at for at, children in riders.items() for child in children}


def paper(client, version, name):
    response = client.get(reverse("reports:version_file", args=[version.pk, name]))
    return [" ".join(page.split()) for page in pages_of(response.content)]


def test_the_map_of_a_version_goes_by_its_numbers(planner, as_planner, like_buses):
    version = published(
        planner, like_buses, morning={"1": {"number": "43"}}, afternoon={"2": {"number": "43"}}
    )
    for period, gone in ("morning", "1"), ("afternoon", "2"):
        address = reverse("publishing:plan", args=[version.pk, like_buses[period].pk])
        assert address in as_planner.get(version.get_absolute_url()).text
        page = as_planner.get(address).text
        assert 'data-bus="43"' in page
        assert f'data-bus="{gone}"' not in page


def test_a_published_plans_own_pages_say_which_number_each_bus_has(planner, as_planner, like_buses):
    plan, said = like_buses["morning"], "bus 1 here runs as <strong>43</strong>"
    version = published(planner, like_buses, morning={"1": {"number": "43"}})
    assert said in as_planner.get(plan.get_absolute_url()).text
    assert said in as_planner.get(reverse("workbench:edit", args=[plan.pk])).text
    assert "here runs as" not in as_planner.get(reverse("publishing:plan", args=[version.pk, plan.pk])).text


def test_a_versions_faults_go_by_its_numbers(planner, as_planner, make_scenario):
    snapshot = current_snapshot(make_scenario(with_afternoons(fleet={"seats": 1})))
    routes = plan_from_routes(snapshot.document, [{"id": "1", "schools": ["ash", "beech", "cherry"]}])
    routes["buses"][0]["stops"][1]["arrive"] = routes["buses"][0]["stops"][0]["depart"]
    plan = new_plan(snapshot, routes, allow_faults=True)
    plan.save()
    version = publish(
        planner,
        morning=plan,
        afternoon=None,
        effective_from=timezone.localdate(),
        bus_names={"morning": {"1": {"number": "43"}}},
        acknowledged="For a week",
    )
    for address in version.get_absolute_url(), reverse("publishing:plan", args=[version.pk, plan.pk]):
        page = as_planner.get(address).text
        assert ("<li>Bus 43 " in page, "<li>Bus 1 " in page) == (True, False)


def test_a_driver_follows_the_vehicle_and_its_number_cannot_be_typed(planner, as_planner, town, version):
    assert crew(version, "afternoon") == {"41": "Ada", "42": "Bo"}
    assert crew(published(planner, plans_of(town, {"42": ["ash", "cherry"]}))) == {"42": "Bo"}
    last = published(planner, plans_of(town, SWAP))
    assert crew(last) == {"41": "Ada", "42": "Bo"}
    assert "morning-0-number" not in as_planner.get(reverse("publishing:buses", args=[last.pk])).text
    with pytest.raises(InputError, match="keeps its number"):
        name_buses(planner, last, {"morning": {"41": {"number": "9"}}})


def test_a_van_cannot_be_given_a_full_route_and_the_typing_stays(planner, as_planner, like_buses):
    version = published(planner, like_buses)
    Fleet.objects.filter(scenario=version.scenario).update(vehicles=[{"id": "7", "seats": 3}])
    typed = {f"{period}-{at}-number": str(at + 6) for period in like_buses for at in (0, 1)}
    typed |= {"morning-0-driver": "Renée", "effective_from": timezone.localdate()}
    page = as_planner.post(reverse("publishing:buses", args=[version.pk]), typed).text
    assert "bus 7 (7:30 AM to 7:35 AM) has 3 seats, and would have 4 aboard" in page.replace("\xa0", " ")
    assert 'value="Renée"' in page
    assert Publication.objects.count() == 1


@pytest.mark.parametrize(
    ("change", "refusal"),
    [
        ({"wheelchair_spaces": 0}, "0 wheelchair spaces, and would need 1"),
        ({"free": "07:28"}, "on another run until 7:28"),
        ({"due": "07:36"}, "due on another run at 7:36"),
        ({"afternoon": False}, "In the afternoon, bus 41 .* is not among"),
        ({"id": "sold"}, "In the morning, bus 41 .* is not among"),
    ],
)
def test_a_plan_is_checked_against_the_vehicles_as_they_are_now(planner, town, change, refusal):
    plans = plans_of(town, SWAP)
    Fleet.objects.filter(scenario=town).update(vehicles=[VEHICLES[0] | change, *VEHICLES[1:]])
    with pytest.raises(InputError, match=refusal):
        published(planner, plans)


def test_one_driver_cannot_be_on_two_buses_at_once(planner, like_buses):
    body = {"morning": like_buses["morning"].pk, "effective_from": str(timezone.localdate())}
    body["bus_names"] = {"morning": {"1": {"driver": "Ada"}, "2": {"driver": "ADA"}}}
    message = Api(planner).post("publications/", body).json()["error"]["message"]
    assert "Ada cannot drive both bus 1 (7:30" in message
    assert not Publication.objects.exists()


def test_a_change_cannot_overfill_a_van(planner, like_buses):
    version = published(planner, like_buses, morning={"1": {"number": "7"}})
    Fleet.objects.filter(scenario=version.scenario).update(vehicles=[{"id": "7", "seats": 3}])
    with pytest.raises(CannotPublish, match="3 seats, and would have 5"):
        add = {"kind": "add", "from": "ash", "to": "beech", "students": 2}
        changed(planner, add, expires_after=timezone.localdate())


def test_the_papers_have_the_car_park_the_empty_trips_and_the_plans_dollars(
    planner, as_planner, town, version
):
    child = named(planner, town, NAMES[0], "ash", "cherry", wheelchair=True)
    sheet = paper(as_planner, version, "drivers.pdf")[1]
    for words in "Bus 42", "Free at Cherry from 7:10", "Leave Cherry empty", "Due at North yard by 8:20":
        assert words in sheet
    assert "1 by wheelchair" in sheet
    assert "Hub at Mall car park" in paper(as_planner, version, "hubs.pdf")[0]
    for name in "letters.pdf", "tags.pdf", "rosters.pdf":
        assert "Mall car park" in " ".join(paper(as_planner, version, name))
    cost = dollars(version.morning.figures.dollars)
    a_year = sum(plan.figures.dollars_a_year for plan in version.plans.values())
    assert f"for ${a_year:,.0f} in cash" in paper(as_planner, version, "board.pdf")[0]
    for address in (
        reverse("publishing:plan", args=[version.pk, version.morning_id]),
        reverse("replanning:bad_morning", args=[version.morning_id]),
        reverse("publishing:home"),
    ):
        assert "Mall car park" in as_planner.get(address).text
    assert cost in as_planner.get(version.morning.get_absolute_url()).text
    assert (
        Api(planner).get(f"children/{child.pk}/").json()["trips"][0]["legs"][0]["alight"] == "Mall car park"
    )


def test_a_day_type_moves_grades_and_vehicles_with_the_bells(planner, version):
    delay = save_day_type(planner, name="Delay", morning_shift=120, bells={"cherry": {"start": "10:05"}})
    day = service_of(version, delay).plans["morning"].snapshot.document
    assert day["schools"][2]["grade_times"] == {"K": {"start": "10:15:00"}}
    assert day["fleet"]["vehicles"][1]["morning"] == RUN | {"free": "09:10:00", "due": "10:20:00"}


def test_a_day_type_cannot_run_a_vehicle_twice_at_once(planner, version):
    with pytest.raises(InputError, match=r"On “Odd” days: The .* is not back"):
        save_day_type(planner, name="Odd", morning_shift=225, afternoon_shift=-225)


def test_counts_follow_a_childs_grade_and_wheelchair(planner, town):
    child = named(planner, town, NAMES[0], "ash", "cherry", grade="k", wheelchair=True)
    assert counts(town) == {"": (4, 0), "K": (1, 1)}
    named(planner, town, NAMES[1], "ash", "cherry", wheelchair=True, already_counted=False)
    assert counts(town) == {"": (5, 1), "K": (1, 1)}
    roll.move_child(planner, town, child, wheelchair=False)
    assert counts(town) == {"": (5, 1), "K": (1, 0)}
    roll.withdraw_child(planner, town, child)
    assert counts(town) == {"": (5, 1)}


def test_wheelchairs_come_through_the_import_and_the_api(planner, town):
    api = Api(planner)

    def send(first, second):
        text = "Student id,Name,Grade,Zoned,Attending,Wheelchair\n"
        text += f"1,A,K,Ash,Cherry,{first}\n2,B,2,Ash,Cherry,{second}\n"
        return api.post(f"scenarios/{town.pk}/imports/", {"kind": "children", "text": text}).json()

    send("Y", "Y")
    assert counts(town) == {"": (4, 1), "K": (1, 1)}
    assert send("", "Y")["changes"] == []
    send("N", "Y")
    assert counts(town) == {"": (4, 1), "K": (1, 0)}
    first, second = api.get("children/").json()["results"]
    assert (first["wheelchair"], second["wheelchair"]) == (False, True)
    api.patch(f"scenarios/{town.pk}/children/{second['id']}/", {"wheelchair": False})
    assert counts(town) == {"": (4, 0), "K": (1, 0)}


def test_children_sit_only_where_their_grade_and_wheelchair_ride(planner, town, version):
    others = [named(planner, town, f"Child {n}", "ash", "cherry") for n in range(5)]
    assert len(seats_in(version)) == 5
    late = {"already_counted": False, "registered_on": timezone.localdate()}
    small = named(planner, town, "Small", "ash", "cherry", grade="K", **late)
    first, second = (named(planner, town, name, "ash", "cherry", wheelchair=True, **late) for name in "AB")
    assert seats_in(version).keys() == {*others}, "A newcomer takes nobody's place"
    new = changed(planner)
    journeys, seats = new.morning.document["journeys"], seats_in(new)
    assert len(seats) == 8
    assert [child for child, at in seats.items() if journeys[at].get("grade") == "K"] == [small]
    assert all(journeys[seats[child]]["wheelchairs"] for child in (first, second))


def test_a_new_child_in_a_wheelchair_is_seated(planner, version):
    details = {"student_id": "N1", "name": NAMES[0], "wheelchair": True}
    new = changed(planner, {"kind": "add_child", "from": "ash", "to": "beech", "details": details})
    ((_, at),) = seats_in(new).items()
    assert new.morning.document["journeys"][at]["wheelchairs"] == 1


def test_spares_take_over_for_a_day_and_the_list_is_untouched(planner, town, version):
    lost = ({"kind": "lose_bus", "bus": bus} for bus in SWAP)
    new = changed(planner, *lost, expires_after=timezone.localdate() + timedelta(days=1))
    assert any(number.startswith("spare-") for number in crew(new))
    assert not crew(new).keys() & SWAP.keys()
    assert stored(town)["fleet"]["vehicles"] == VEHICLES


def test_a_vehicle_that_is_lost_for_good_leaves_the_list_and_no_other_is_renumbered(planner, town):
    published(planner, plans_of(town, {"spare-1": SWAP["41"], "spare-2": SWAP["42"]}))
    new = changed(planner, {"kind": "lose_bus", "bus": "spare-1"})
    assert [row["id"] for row in stored(town)["fleet"]["vehicles"]] == [
        "41",
        "42",
        "spare-2",
        "spare-3",
        "van",
    ]
    assert "spare-1" not in crew(new)
    assert "without_vehicles" not in new.morning.document["options"]


@pytest.mark.parametrize("for_good", [True, False])
def test_a_vehicle_starts_elsewhere_when_its_school_is_closed(planner, version, for_good):
    close = {"kind": "close_school", "school": "cherry", "instead": "beech"}
    new = changed(planner, close, expires_after=None if for_good else timezone.localdate())
    document = new.morning.snapshot.document
    assert document["fleet"]["vehicles"][1]["morning"] == RUN | {"from": "beech"}
    assert document["travel"]["miles"][2] == [None, None, 0, None, None]


def test_a_child_who_walks_aboard_leaves_without_anothers_wheelchair(planner, make_scenario):
    pair = {"from": "ash", "to": "cherry"}
    demand = [pair | {"students": 1, "wheelchairs": 1, "grade": "2"}, pair | {"students": 4}]
    scenario = make_scenario(with_afternoons(demand=demand))
    child = roll.add_child(planner, scenario, zoned="ash", attending="cherry", student_id="7", name=NAMES[0])
    roll.withdraw_child(planner, scenario, roll.move_child(planner, scenario, child, grade="2"))
    assert counts(scenario) == {"2": (1, 1), "": (4, 0)}


def test_the_year_end_carries_a_car_park_and_each_routes_vehicle(planner, town):
    published(planner, plans_of(town, {"spare-2": ["ash", "park"], "42": ["park", "cherry"]}))
    buses = todays_plan(roll_over(planner, town, "Next year")).document["buses"]
    assert [(bus["vehicle"], [stop["school"] for stop in bus["stops"]]) for bus in buses] == [
        ("spare", ["ash", "park"]),
        ("42", ["park", "cherry"]),
    ]
