import base64
import io
import threading

import pytest
from django.test import Client
from django.urls import reverse
from openpyxl import load_workbook

from tests.support.geocoder import DROP, geocoder
from tests.support.importing import Wizard, workbook
from tests.support.special_needs import some_advice, some_study, town
from transfer_planner.advice.special_needs import moves, studies
from transfer_planner.advice.special_needs.models import Advice, HomeLookUp, Study
from transfer_planner.advice.special_needs.services import start_advice, start_look_up
from transfer_planner.base.accounts.models import AuditEntry
from transfer_planner.base.accounts.tokens import create_token
from transfer_planner.base.jobs import isolation
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.year.children.purge import purging


def upload(client, study, listing, text):
    wizard = Wizard(client, reverse("special_needs:import_sheet", args=[study.pk, listing]), text)
    response = wizard.commit() if wizard.can_import else wizard.page
    study.refresh_from_db()
    return response


def searched(planner, study):
    advice = start_advice(planner, study, 1)
    run_job(advice.job_id)
    advice = Advice.objects.get(pk=advice.pk)
    assert advice.job.state == "done", advice.job.error
    return advice


def test_an_accepted_move_keeps_todays_classes_as_the_before(as_planner, planner):
    study = some_study(planner)
    moves.decide(study, planner, {"program": "6:1", "from": "far", "to": "near", "classes": 1}, "accepted")
    url = searched(planner, study).get_absolute_url()

    page = as_planner.get(url)
    book = load_workbook(io.BytesIO(as_planner.get(f"{url}1/files/plan.xlsx").content))

    assert [move["verdict"] for move in page.context["moves"]] == ["accepted"]
    assert {(row["school_before"], row["school_after"]) for row in page.context["rides"]} == {
        ("Far", "Near <b>")
    }
    assert page.context["better"] == 2 and b"Near <b>" not in page.content
    assert {cell.data_type for cell in book["Rides"]["A"]} == {"s"}
    assert AuditEntry.objects.filter(action="names.view").count() == 2


def test_a_rejected_move_pins_only_the_school_that_would_lose():
    move = {"program": "6:1", "from": "far", "to": "near", "classes": 1, "verdict": "rejected"}
    schools = moves.pinned(town(), [move])["schools"]
    assert [school.get("fixed_classes") for school in schools] == [{"6:1": 1}, None]


def test_a_fix_changes_the_study_and_searches_again(as_planner, planner):
    study = studies.create_study(planner, town(max_ride_minutes=5, max_moved_classes=0))
    url = searched(planner, study).get_absolute_url()
    assert b"and search again" in as_planner.get(url).content

    as_planner.post(f"{url}0/respond/", {"reason": 0})

    assert Advice.objects.count() == 2
    assert Advice.objects.last().document != study.document


def test_a_study_is_built_from_sheets_and_a_bad_one_changes_nothing(as_planner, planner):
    study = studies.create_study(planner)
    upload(as_planner, study, "programs", "Program,Class size\n6:1,6\n")
    upload(as_planner, study, "schools", "School,Lat,Lon,Bell,Rooms,6:1\nAsh,36.1,-94.1,7:45 AM,2,1\n")
    head = "Student ID,Name,Program,Latitude,Longitude,Wheelchair\n"
    upload(as_planner, study, "students", f"{head}7,Quillfeather,6:1,36.2,-94.1,Y\n")
    refused = upload(as_planner, study, "students", f"{head}8,A,6:1,36.2,-94.1,\n9,B,9:1,36.2,-94.1,\n")

    assert b"Row 3, column C" in refused.content
    assert study.document["schools"][0]["classes"] == {"6:1": 1}
    assert study.document["students"] == [
        {"id": "7", "program": "6:1", "latitude": 36.2, "longitude": -94.1, "wheelchair": True}
    ]


def test_one_workbook_builds_a_study_and_a_second_keeps_what_it_leaves_blank(as_planner, planner):
    study = studies.create_study(planner)
    url, home = (
        reverse("special_needs:import", args=[study.pk]),
        ["Student ID", "Program", "Latitude", "Longitude"],
    )
    book = workbook(
        Children=[[*home, "Wheelchair", "Ride limit"], [7, "Autism", 36.2, -94.1, "Y", 30]],
        Schools=[["School", "Lat", "Lon", "Bell", "Rooms", "Autism"], ["Ash", 36.1, -94.1, "7:45", 2, 1]],
        Programs=[["Program", "Class size"], ["Autism", 6]],
    )
    Wizard(as_planner, url, book).commit()
    again = Wizard(as_planner, url, workbook(Children=[[*home, "Wheelchair"], [7, "Autism", 36.21, -94.1]]))
    assert again.changes == [("Child 7", "Latitude: 36.2", "Latitude: 36.21")]
    again.commit()

    study.refresh_from_db()
    assert (study.revision, study.document["schools"][0]["classes"]) == (3, {"Autism": 1})
    assert study.document["students"][0].items() >= {"wheelchair": True, "max_ride_minutes": 30}.items()
    assert AuditEntry.objects.filter(action="names.view").count() == 2


def test_stale_edits_and_removing_a_needed_program_are_refused(as_planner, planner):
    url = f"{some_study(planner).get_absolute_url()}programs/0/"
    edit = {"revision": 1, "name": "Small", "class_size": 5}

    assert b"still has a class" in as_planner.post(url, edit | {"remove": ""}).content
    assert as_planner.post(url, edit).status_code == 302
    assert b"changed meanwhile" in as_planner.post(url, edit | {"class_size": 4}).content
    assert Study.objects.get().document["programs"] == [{"id": "6:1", "name": "Small", "class_size": 5}]


def test_addresses_go_out_only_after_agreement(as_planner, planner, settings):
    study = some_study(planner)
    url = f"{study.get_absolute_url()}addresses/"
    with geocoder() as service:
        settings.GEOCODER_URL = service.url
        upload(
            as_planner, study, "students", "Id,Program,Address\nkid-c,6:1,5 Exact St\nkid-d,6:1,5 Close St\n"
        )
        assert b"This sends 2 home addresses" in as_planner.post(url, follow=True).content
        assert not Job.objects.exists()
        as_planner.post(url, {"agreed": "on"})
        run_job(HomeLookUp.objects.get().job_id)

    study.refresh_from_db()
    assert "Exact St" in str(service.batches) and "kid-" not in str(service.batches)
    assert study.document["students"][-1]["latitude"] == pytest.approx(36.205)
    assert [child["id"] for child in study.waiting] == ["kid-d"]


def test_a_look_up_that_fails_half_way_keeps_the_homes_that_it_found(as_planner, planner, settings):
    study = some_study(planner)
    rows = "".join(f"kid-{n},6:1,{n} Exact St,Exampleton,AR,72764\n" for n in range(251))
    upload(as_planner, study, "students", f"Id,Program,Address,City,State,Zip\n{rows}")
    with geocoder() as service:
        settings.GEOCODER_URL, service.scripted = service.url, [None, (400, b"")]
        as_planner.post(f"{study.get_absolute_url()}addresses/", {"agreed": "on"})
        run_job(HomeLookUp.objects.get().job_id)

    assert service.batches[0][0][2:] == ["Exampleton", "AR", "72764"]
    assert "250 of 251 addresses were kept" in Job.objects.get().error
    assert len(Study.objects.get().waiting) == 1 and HomeLookUp.objects.get().addresses == {}


def test_stop_during_a_slow_reply_keeps_the_homes_found_and_sends_no_more(planner, settings, monkeypatch):
    study = some_study(planner)
    study.waiting = [{"id": f"w{n}", "program": "6:1", "address": f"{n} Nowhere St"} for n in range(501)]
    study.save()
    slow, over = threading.Event(), threading.Event()
    monkeypatch.setattr(Attempt, "should_stop", lambda attempt: slow.is_set())
    monkeypatch.setattr(isolation, "STOP_GRACE_SECONDS", 0.1)
    with geocoder() as service:
        settings.GEOCODER_URL = service.url
        service.scripted = [None, lambda: slow.set() or (over.wait(30) and DROP)]
        run_job(start_look_up(planner, study, agreed=True).job_id)
        over.set()

    assert len(service.batches) == 2
    assert sum("problem" in child for child in Study.objects.get().waiting) == 250


def test_the_purge_counts_and_takes_homes_and_results(planner, as_planner):
    some_advice(planner)
    assert "by name and 2 children in special-needs studies." in as_planner.get("/children/year-end/").text
    purging.send(None, district=planner.district, user=planner)

    assert "has 0 children by name." in as_planner.get("/children/year-end/").text
    assert "kid-" not in str(list(Study.objects.values()))
    assert len(Study.objects.get().document["schools"]) == 2
    assert not Advice.objects.exists() and not Job.objects.exists()


def test_the_api_makes_a_study_imports_and_stops_a_search(planner):
    client = Client(headers={"Authorization": f"Token {create_token(planner, 'A test')[1]}"})

    def post(path, body):
        return client.post(f"/api/v1/{path}", body, "application/json")

    at = f"special-needs/{post('special-needs/', studies.example()).json()['id']}/"
    sheet = base64.b64encode(b"Program,Class size\n6:1,7\n").decode()
    assert post(f"{at}imports/", {"list": "programs", "file": sheet}).status_code == 200
    assert client.get(f"/api/v1/{at}document/").json()["programs"][0]["class_size"] == 7
    search = post(f"{at}searches/", {}).json()["id"]
    assert post(f"special-needs-searches/{search}/stop/", {}).json()["state"] == "stopped"


MOVE = {"program": "6:1", "from": "far", "to": "near", "classes": 1}


def enter_classes(planner, study, far, near):
    with studies.revising(study, planner, "Changed the classes."):
        for school, count in zip(study.document["schools"], (far, near), strict=True):
            school |= {"rooms": 3, "classes": {"6:1": count}}


@pytest.mark.parametrize("today", [(2, 0), (1, 0), (2, 1), (1, 1)])
def test_an_accepted_move_is_applied_once_however_much_of_it_has_been_entered(planner, today):
    study = some_study(planner)
    enter_classes(planner, study, 2, 0)
    moves.decide(study, planner, MOVE, "accepted")
    enter_classes(planner, study, *today)
    moves.decide(study, planner, MOVE, "accepted")

    schools = moves.pinned(study.document, study.decisions)["schools"]

    assert [school["fixed_classes"]["6:1"] for school in schools] == [1, 1]
    assert moves.is_made(study.document, study.decisions, study.decisions[0]) == (today == (1, 1))


def test_a_move_that_has_been_made_leaves_the_next_search_at_todays_classes(as_planner, planner):
    study = some_study(planner)
    moves.decide(study, planner, MOVE, "accepted")
    enter_classes(planner, study, 0, 1)
    points = searched(planner, study).points
    assert {point["plan"]["totals"]["moved_classes"] for point in points} == {0}
    assert "classes show it" in as_planner.get(study.get_absolute_url()).text


def test_an_old_page_cannot_overrule_a_colleague_or_accept_a_stale_move(as_planner, planner):
    study = some_study(planner)
    moves.decide(study, planner, MOVE, "accepted")  # So that even the shortest search has the move.
    url = f"{searched(planner, study).get_absolute_url()}1/"
    moves.decide(study, planner, MOVE, "open")

    def answer(verdict):
        return as_planner.post(f"{url}respond/", {"move": 0, "verdict": verdict}, follow=True)

    assert answer("rejected").redirect_chain[0][0].endswith("#move-1")
    assert "has been rejected meanwhile" in answer("accepted").text
    answer("open")
    enter_classes(planner, study, 0, 1)
    assert ">Out of date<" in answer("accepted").text
    assert Study.objects.get().decisions == []
