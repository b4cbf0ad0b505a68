"""Placement, through the API and its pages."""

import io
from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

import solver
from tests.support.scenarios import three_schools
from transfer_planner.advice.placement.models import Study
from transfer_planner.base.accounts.models import AuditEntry
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import GradeCapacity
from transfer_planner.scenarios.district.storing import copy_scenario
from transfer_planner.year.children import roll
from transfer_planner.year.children.models import Child
from transfer_planner.year.publishing.versions import publish
from transfer_planner.year.replanning.models import Replan


@pytest.fixture
def crowded(make_scenario):
    """Ash is 5 over in K and 2 over in grade 1. Beech has 3 free seats in K, and Cherry has 4."""
    document = three_schools()
    for school, enrolled in zip(document["schools"], (25, 17, 16), strict=True):
        school["grades"] = {"K": {"capacity": 20, "enrolled": enrolled}}
    document["schools"][0] |= {"name": "=Ash <b>"}
    document["schools"][0]["grades"]["1"] = {"capacity": 20, "enrolled": 22}
    return make_scenario(document)


def advise(api, scenario, kind="seats"):
    started = api.post(f"scenarios/{scenario.pk}/placements/", {"kind": kind, "time_limit": 1}).json()
    run_job(Study.objects.get(pk=started["id"]).job_id)
    advice = api.get(f"placements/{started['id']}/").json()
    assert advice["state"] == "done", advice["error"]
    return advice


def overflow(api, scenario):
    seats = api.get(f"scenarios/{scenario.pk}/placement/seats/").json()["seats"]
    return {(row["school"], row["grade"]): row["overflow"] - row["free"] for row in seats}


def test_advice_changes_nothing_until_accepted_and_no_seat_is_given_twice(api, as_planner, crowded):
    advice = advise(api, crowded)
    nearest, routes = advice["proposals"]
    moves = {row["destination"]: row["grades"] for row in nearest["suggestions"]}
    assert moves == {"beech": {"K": 3}, "cherry": {"K": 2}}

    def decide(decision, proposal):
        ids = [row["id"] for row in proposal["suggestions"]]
        return api.post(f"placements/{advice['id']}/decisions/", {"decision": decision, "suggestions": ids})

    assert decide("reject", nearest).status_code == 200
    assert overflow(api, crowded)["ash", "K"] == 5
    assert decide("accept", nearest).status_code == 200
    assert decide("accept", nearest).status_code == 400
    assert decide("accept", routes).status_code == 400
    assert overflow(api, crowded) == {
        ("ash", "K"): 0,
        ("ash", "1"): 2,
        ("beech", "K"): 0,
        ("cherry", "K"): -2,
    }

    page = as_planner.get(reverse("placement:study", args=[advice["id"]])).text
    assert "2 from =Ash &lt;b&gt;, grade 1." in page
    assert "No school has a free seat" in page
    book = load_workbook(io.BytesIO(as_planner.get(f"/placements/{advice['id']}/spreadsheet/").content))
    assert (book["Suggestions"]["B2"].data_type, book["Suggestions"]["G2"].value) == ("s", "Accepted")
    documents = api.get(f"placements/{advice['id']}/documents/").json()
    assert documents["routes"]["totals"]["placed"] == 5


def test_a_bus_for_each_pair_is_not_passed_off_as_a_methods_cost(api, as_planner, crowded):
    study = Study.objects.get(pk=advise(api, crowded)["id"])
    nearest, routes = study.proposals.all()
    snapshot, document = nearest.plan.snapshot, nearest.plan.document

    def warns(status, kind):
        for proposal, its_status in ((nearest, status), (routes, "optimal")):
            buses = [document["buses"][0] | {"kind": kind}] * 2
            proposal.plan = new_plan(snapshot, document)
            proposal.plan.status, proposal.plan.document = its_status, document | {"buses": buses}
            proposal.plan.save()
            proposal.save()
        return as_planner.get(study.get_absolute_url()).text.count("only a bus for each pair")

    assert [warns("feasible", "direct"), warns("optimal", "direct"), warns("feasible", "circuit")] == [
        1,
        0,
        0,
    ]


def test_rules_reach_the_solver_and_an_accepted_family_leaves_them(api, crowded):
    path = f"scenarios/{crowded.pk}/placement/rules/"
    assert api.put(path, {"forbidden": [{"from": "ash", "to": "oak"}]}).status_code == 400
    family = {"id": "Family 1", "from": "ash", "grades": ["K", "K"]}
    api.put(path, {"forbidden": [{"from": "ash", "to": "beech"}], "siblings": [family]})
    advice = advise(api, crowded)
    suggestions = advice["proposals"][0]["suggestions"]
    assert {row["destination"] for row in suggestions} == {"cherry"}
    twins = [row["id"] for row in suggestions if row["siblings"]]
    api.post(f"placements/{advice['id']}/decisions/", {"decision": "accept", "suggestions": twins})
    assert overflow(api, crowded)["ash", "K"] == 3
    assert api.get(path).json()["siblings"] == []


def test_one_more_class_is_advised(api, as_planner, crowded):
    advice = advise(api, crowded, "classes")
    assert advice["advice"][0]["transfers_ended"] == 5
    assert "ends 5 transfers" in as_planner.get(reverse("placement:study", args=[advice["id"]])).text


@pytest.mark.parametrize("named", [{}, {"name": "Test Child", "student_id": "1"}])
def test_a_new_child_takes_one_seat_leaves_the_overflow_alone_and_replans(api, planner, crowded, named):
    snapshot = current_snapshot(crowded)
    plan = new_plan(snapshot, solver.solve(snapshot.document, {"strategy": "direct"}, time_limit=1))
    plan.save()
    publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())
    child, path = {"zoned": "ash", "grade": "K"}, f"scenarios/{crowded.pk}/placement"
    best = api.post(f"{path}/ranking/", child).json()["choices"][0]
    assert (best["school"], best["added_cost"]) == ("beech", 0)
    assert api.post(f"{path}/children/", child | {"attending": "ash"}).status_code == 400

    placed = api.post(f"{path}/children/", child | named | {"attending": "beech"}).json()

    seats = overflow(api, crowded)
    assert (seats["ash", "K"], seats["beech", "K"]) == (5, -2)
    assert Child.objects.count() == bool(named)
    supposed = Replan.objects.get(pk=placed["replan"]).outcomes.get().snapshot.document
    assert sum(row["students"] for row in supposed["demand"]) == 8


def test_children_return_in_the_order_they_registered(as_planner, as_viewer, planner, crowded):
    crowded.transfers.update(grade="K")
    for name, day in ("Child A", 9), ("Child B", 2):
        details = {"name": name, "student_id": name, "grade": "K", "registered_on": date(2026, 8, day)}
        roll.add_child(planner, crowded, zoned="ash", attending="beech", already_counted=True, **details)
    url = reverse("placement:returns", args=[crowded.pk])
    assert "Child A" not in as_planner.get(url).text
    GradeCapacity.objects.filter(enrolled=25).update(enrolled=22)

    page = as_planner.get(url).text

    assert page.index("Child B") < page.index("Can return") < page.index("Child A") < page.index("Waiting")
    assert AuditEntry.objects.filter(action="names.view").count() == 1
    assert "Child B" not in as_viewer.get(url).text


def test_the_rules_page_adds_removes_and_refuses_a_stale_edit(as_planner, crowded):
    def save(**fields):
        page = as_planner.post(
            reverse("placement:rules", args=[crowded.pk]), {"revision": crowded.revision} | fields
        )
        crowded.refresh_from_db()
        return page

    save(action="cap", max_miles=3)
    save(action="pair", origin="ash", destination="beech")
    assert "no capacity for grade" in save(action="family", zoned="ash", grades="K, 9").text
    assert "has changed" in save(action="forbidden-0", revision=1).text
    assert scenario_document(crowded)["placement"]["forbidden"] == [{"from": "ash", "to": "beech"}]
    save(action="forbidden-0")
    assert scenario_document(crowded)["placement"] == {"max_miles": 3, "forbidden": [], "siblings": []}


def test_a_scenario_without_capacities_points_to_the_import(as_planner, scenario):
    link = reverse("imports:sheet", args=[scenario.pk, "capacities"])
    assert link in as_planner.get(reverse("placement:index", args=[scenario.pk])).text
    assert as_planner.get(link).status_code == 200


def ids(proposal, destination=None):
    return [row["id"] for row in proposal["suggestions"] if destination in (None, row["destination"])]


def rows_now(api, advice, side):
    suggestions = api.get(f"placements/{advice['id']}/").json()["proposals"][side]["suggestions"]
    return {row["destination"]: row for row in suggestions}


def press(client, advice, decision, chosen):
    posted = {"decision": decision, "suggestions": ",".join(map(str, chosen))}
    return client.post(reverse("placement:decide", args=[advice["id"]]), posted, follow=True)


def advised(api, scenario, **on_the_right):
    """Nearest seats sends 3 to Beech and 2 to Cherry. The other list is set to the numbers given."""
    advice = advise(api, scenario)
    routes = Study.objects.get(pk=advice["id"]).proposals.get(method="routes")
    routes.suggestions.all().delete()
    for school, students in on_the_right.items():
        routes.suggestions.create(origin="ash", destination=school, grades={"K": students})
    return api.get(f"placements/{advice['id']}/").json()


def test_a_rejection_holds_in_both_lists_the_next_advice_and_a_copy_until_undone(
    api, as_planner, planner, crowded
):
    advice = advised(api, crowded, beech=1, cherry=4)
    left, right = advice["proposals"]
    page = press(as_planner, advice, "reject", ids(left, "beech"))
    assert page.redirect_chain[0][0].endswith(f"#suggestion-{ids(left, 'beech')[0]}")
    press(as_planner, advice, "reject", ids(right, "beech"))
    assert list(rows_now(api, advise(api, copy_scenario(planner, crowded)), 0)) == ["cherry"]

    assert "has been rejected" in press(as_planner, advice, "accept", ids(right)).text
    assert overflow(api, crowded)["beech", "K"] == -3
    assert overflow(api, crowded)["ash", "K"] == 1
    for proposal in advise(api, crowded)["proposals"]:
        assert proposal["suggestions"] == []
        assert "rejected" in str(proposal["unplaced"])

    path = f"scenarios/{crowded.pk}/placement/rejections/"
    (rejection,) = api.get(path).json()["rejections"]
    assert "to Beech" in as_planner.get(reverse("placement:index", args=[crowded.pk])).text
    assert [api.delete(f"{path}{rejection['id']}/").status_code for _ in range(2)] == [204, 404]
    assert rows_now(api, advice, 1)["beech"]["state"] == "open"


def test_the_api_cannot_accept_a_move_that_was_rejected_in_the_other_list(api, crowded):
    advice = advised(api, crowded, beech=3)
    path, (left, right) = f"placements/{advice['id']}/decisions/", advice["proposals"]
    api.post(path, {"decision": "reject", "suggestions": ids(left)})
    assert "has been rejected" in api.post(path, {"decision": "accept", "suggestions": ids(right)}).text
    api.post(path, {"decision": "reopen", "suggestions": ids(right)})
    api.post(path, {"decision": "accept_undecided", "suggestions": ids(left) + ids(right)})
    assert overflow(api, crowded)["ash", "K"] == 2


def test_a_move_is_accepted_once_and_what_no_longer_fits_is_stale(api, as_planner, crowded):
    advice = advised(api, crowded, beech=1, cherry=4)
    left, right = advice["proposals"]
    for chosen in ids(left, "cherry"), ids(left, "cherry"), ids(right, "beech"):
        press(as_planner, advice, "accept", chosen)
    assert overflow(api, crowded)["ash", "K"] == 2
    beech = rows_now(api, advice, 0)["beech"]
    assert (beech["state"], beech["accepted"], beech["stale"]) == ("open", 1, "")

    page = press(as_planner, advice, "accept", ids(left))

    seats, rows = overflow(api, crowded), rows_now(api, advice, 1)
    assert (seats["ash", "K"], seats["beech", "K"], seats["cherry", "K"]) == (0, 0, -2)
    assert rows["beech"]["state"] == "accepted"
    assert "no longer has that many" in rows["cherry"]["stale"]
    assert ">Out of date<" in page.text and "Accept all undecided" not in page.text


def test_later_advice_may_send_more_children_the_same_way(api, as_planner, crowded):
    advice = advised(api, crowded, beech=1)
    press(as_planner, advice, "accept", ids(advice["proposals"][1]))
    row = rows_now(api, advise(api, crowded), 0)["beech"]
    assert (row["grades"], row["state"], row["accepted"]) == ({"K": 2}, "open", 0)


def test_a_family_that_is_rejected_goes_elsewhere_and_its_grade_does_not(api, as_planner, crowded):
    family = {"id": "Family 1", "from": "ash", "grades": ["K", "K"]}
    api.put(f"scenarios/{crowded.pk}/placement/rules/", {"siblings": [family]})
    advice = advise(api, crowded)
    (first,) = (row for row in advice["proposals"][0]["suggestions"] if row["siblings"])
    press(as_planner, advice, "reject", [first["id"]])
    for proposal in advise(api, crowded)["proposals"]:
        (second,) = (row for row in proposal["suggestions"] if row["siblings"])
        assert second["destination"] != first["destination"]
        assert proposal["totals"]["placed"] == 5


PAIRS = [{"from": "ash", "to": "cherry"}, {"from": "ash", "to": "beech"}]


def test_removing_a_school_removes_only_the_rules_that_name_it(api, as_planner, crowded):
    path = f"scenarios/{crowded.pk}/placement/rules/"
    api.put(path, {"max_miles": 9, "forbidden": PAIRS})
    url = reverse("district:remove_school", args=[crowded.pk, crowded.schools.get(school__key="cherry").pk])
    assert "1 forbidden pair. The other rules stay." in as_planner.get(url).text
    api.delete(f"scenarios/{crowded.pk}/schools/cherry/")
    assert api.get(path).json() == {"max_miles": 9, "forbidden": PAIRS[1:], "siblings": []}


def test_a_rule_left_behind_by_a_school_is_removed_alone(as_planner, crowded):
    crowded.extra = {"placement": {"max_miles": 9, "forbidden": [*PAIRS, {"from": "ash", "to": "oak"}]}}
    crowded.save()
    url = reverse("placement:rules", args=[crowded.pk])
    assert "Remove only those rules" in as_planner.get(url).text
    as_planner.post(url, {"revision": crowded.revision, "action": "tidy"})
    crowded.refresh_from_db()
    assert crowded.extra["placement"] == {"max_miles": 9, "forbidden": PAIRS, "siblings": []}


def test_a_child_takes_a_free_seat_at_the_zoned_school_once(api, as_planner, crowded):
    url = f"{reverse('placement:new_child', args=[crowded.pk])}?zoned=beech&grade=K"
    before, transfers = overflow(api, crowded), list(crowded.transfers.values())
    page = as_planner.get(url).text
    assert 'value="beech" checked' in page and page.count(" checked") == 1

    for _ in range(2):
        as_planner.post(url, {"attending": "beech", "seen_revision": crowded.revision})

    assert overflow(api, crowded) == before | {("beech", "K"): -2}
    assert list(crowded.transfers.values()) == transfers
