import io
import os
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import load_workbook

from solver import InputError
from tests.support.importing import Wizard, district_workbook, workbook
from tests.support.mornings import hub_district, published
from transfer_planner.base.accounts.models import AuditEntry
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.workbench import baseline
from transfer_planner.scenarios.addresses import waiting
from transfer_planner.scenarios.calendar.models import SpecialDays
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario, School
from transfer_planner.scenarios.imports import services
from transfer_planner.year.children.models import Child
from transfer_planner.year.children.purge import purge_names

TIMES = {"schools-ready": "20 minutes before the bell", "schools-due_back": "10"}
PAIRS = [["From", "To", "Students"], ["Ash", "Beech", 4]]


@pytest.fixture
def start(as_planner):
    return lambda book: Wizard(as_planner, reverse("imports:new"), book)


@pytest.fixture
def into(as_planner):
    return lambda scenario, book: Wizard(as_planner, reverse("imports:workbook", args=[scenario.pk]), book)


def routes(scenario, period):
    return [route["schools"] for route in baseline.saved_routes(scenario, period).routes]


def test_one_workbook_makes_one_scenario_and_a_second_import_changes_nothing(start, into):
    wizard = start(district_workbook())
    assert not wizard.can_import and "Waiting for the schools" in wizard.page.text
    wizard.correct(TIMES).correct({"routes-reverse": "on"})
    assert "headings are not those of any kind" in wizard.page.text and not Scenario.objects.exists()
    assert wizard.commit()["Location"] == wizard.commit()["Location"]

    scenario = Scenario.objects.get()
    document = scenario_document(scenario)
    assert (scenario.name, scenario.revision) == ("fall", 1)
    assert [(one["ready"], one["due_back"]) for one in document["schools"]][1:] == [
        ("07:40", "15:10"),
        ("07:50", "15:10"),
    ]
    assert [row["students"] for row in document["demand"]] == [2, 1, 1]
    assert [bus["vehicle"] for bus in baseline.todays_plan(scenario).document["buses"]] == ["41", "42", "43"]
    assert routes(scenario, "afternoon") == [stops[::-1] for stops in routes(scenario, "morning")]
    assert "Nothing would change" in into(scenario, district_workbook()).page.text


def test_a_refusal_at_the_last_sheet_undoes_the_others(start, monkeypatch):
    def refuse(*_, **__):
        raise InputError("the routes", "cannot be kept")

    wizard = start(district_workbook()).correct(TIMES)
    monkeypatch.setattr(baseline, "save_routes", refuse)
    assert "The routes cannot be kept" in wizard.commit().text
    assert not Scenario.objects.exists() and not School.objects.exists()


def test_named_children_give_the_transfers_and_are_logged_or_not_kept(start):
    wizard = start(district_workbook()).correct(TIMES)
    assert "Quillfeather" in wizard.page.text and AuditEntry.objects.filter(action="names.view").count() == 1
    wizard.correct({"sheet/Children/kind": "demand"}).commit()
    assert not Child.objects.exists()

    start(district_workbook()).correct(TIMES).commit()
    assert Child.objects.get(student_id="S-2").pair == ("birch-elementary", "cedar-hills-elementary")
    assert [sum(row.students for row in one.transfers.all()) for one in Scenario.objects.all()] == [4, 4]


def test_a_child_whose_id_lost_its_zeros_is_the_same_child(into, scenario):
    for number in "0012", "12":
        into(
            scenario, f"Student ID,Name,Zoned school,Attending school\n{number},Ana {number},Ash,Beech\n"
        ).commit()
    assert list(Child.objects.values_list("student_id", "name")) == [("0012", "Ana 12")]


def test_the_template_s_sheets_that_are_not_filled_in_are_left_out(as_planner, start):
    book = load_workbook(io.BytesIO(as_planner.get(reverse("imports:first_template")).content))
    book["Schools"]["A2"] = "Ash"
    book["Existing routes"].title = "Current routes"  # As an earlier template had it.
    book.save(file := io.BytesIO())
    wizard = start(file.getvalue())
    assert re.search("Current routes[^“]*as the template had it", wizard.page.text)
    wizard.commit()
    assert Scenario.objects.get().schools.count() == 2 and not SpecialDays.objects.exists()


def test_a_second_sheet_of_transfers_is_asked_about(into, scenario):
    wizard = into(scenario, workbook(Fall=PAIRS, Spring=[PAIRS[0], ["Beech", "Ash", 2]]))
    assert not wizard.can_import and "say whether to read it too" in wizard.page.text
    wizard.correct({"sheet/Spring/kind": "demand", "sheet/Fall/kind": "none"}).commit()
    assert [row.students for row in scenario.transfers.all()] == [2]


def test_a_page_for_one_kind_leaves_the_workbook_s_other_sheets_out(as_planner, scenario):
    book = workbook(Transfers=PAIRS, Buses=[["Bus", "Seats"], [41, 65]])
    wizard = Wizard(as_planner, reverse("imports:sheet", args=[scenario.pk, "vehicles"]), book)
    assert [change.subject for change in wizard.changes] == ["41"]
    assert "as it looks like transfers" in wizard.page.text


def test_locations_and_bells_may_be_in_two_sheets(start):
    bells = [["School", "Bell"], ["ASH ELEM.", "8:10"]]
    places = [["School", "Lat", "Long"], ["Ash Elementary", 36.2, -94.1]]
    start(workbook(Bells=bells, Schools=places)).correct({"schools-ready": "20"}).commit()
    (school,) = scenario_document(Scenario.objects.get())["schools"]
    assert (school["name"], school["ready"], school["start"]) == ("Ash Elementary", "07:50", "08:10")
    unknown = start(workbook(Bells=bells, Schools=[*places, ["Elm", 36.21, -94.1]]))
    assert "has no morning times in any sheet" in unknown.correct({"schools-ready": "20"}).page.text
    assert unknown.correct({"schools-start": "8:00"}).can_import


def test_sheets_that_name_schools_with_only_an_address_wait_for_the_map(
    start, into, as_planner, settings, tmp_path
):
    settings.DATA_DIR = tmp_path
    schools = [
        ["School", "Address", "Ready", "Bell"],
        *([name, "1 Main St", 740, 800] for name in PAIRS[1][:2]),
    ]
    answer = start(workbook(Schools=schools, Transfers=PAIRS)).commit()
    assert "Next come “Transfers”" in as_planner.get(answer["Location"]).text
    scenario = Scenario.objects.get()
    for at, school in enumerate(scenario.waiting_schools.all()):
        waiting.place(school, (36.1 + at / 100, -94.1))
    assert "Import the rest of the workbook" in as_planner.get(answer["Location"]).text

    rest = into(scenario, "")
    assert [sheet.name for sheet in rest.page.context["job"].sheets] == ["Transfers"]
    rest.commit()
    assert scenario.transfers.get().students == 4
    assert not list(settings.DATA_DIR.glob(".imports/*/*"))


def test_a_second_import_says_that_a_new_child_may_have_no_published_seat(into, make_scenario, planner):
    published(planner, scenario := make_scenario(hub_district()))
    wizard = into(scenario, "Student ID,Name,Zoned,Attending\n1,Al Test,Ash,Beech")
    assert "1 new or moved child may have no seat" in wizard.page.text


def test_a_wheelchair_is_counted_in_its_child_s_grade(into, make_scenario):
    scenario = make_scenario(hub_district() | {"demand": []})
    into(scenario, "ID,Name,Grade,From,To,WC\n1,Al,K,Ash,Beech,\n2,Bo,1,Ash,Beech,Y").commit()
    assert [row["grade"] for row in scenario_document(scenario)["demand"] if row.get("wheelchairs")] == ["1"]


def test_routes_and_the_calendar_outdate_no_plan(into, scenario):
    calendar = [["Date", "Event"], ["9/6/2027", "Labor Day"], ["9/9/2027", "Picture day"]]
    book = workbook(Routes=[["Route", "Stop"], [7, "Ash"], [7, "Beech"]], Calendar=calendar)
    wizard = into(scenario, book)
    assert "Picture day" in wizard.page.text
    wizard.commit()
    scenario.refresh_from_db()
    assert (scenario.revision, routes(scenario, "morning")) == (1, [["ash", "beech"]])
    assert [day.reason for day in SpecialDays.objects.all()] == ["Labor Day"]


def test_the_morning_s_routes_are_offered_reversed_and_never_replace_the_afternoon_s(start, as_planner):
    start(district_workbook()).correct(TIMES).commit()
    scenario = Scenario.objects.get()
    page = reverse("workbench:todays_routes", args=[scenario.pk]) + "?period=afternoon"
    assert "morning routes, reversed" in as_planner.get(page).text
    for _ in range(2):
        answer = as_planner.post(reverse("workbench:reverse", args=[scenario.pk]), follow=True)
    assert "those were kept" in answer.text and "morning routes, reversed" not in answer.text
    assert routes(scenario, "afternoon")[0] == ["birch-elementary", "ash-elementary"]


def test_upload_a_file_previews_a_spreadsheet(as_planner):
    file = SimpleUploadedFile("Fall.XLSX", district_workbook())
    answer = as_planner.post(reverse("district:upload"), {"file": file})
    assert (answer.status_code, answer["Location"]) == (307, reverse("imports:new"))


class TestALongImport:
    @pytest.fixture(autouse=True)
    def everything_is_long(self, monkeypatch, settings, tmp_path):
        monkeypatch.setattr(services, "MOST_CELLS_AT_ONCE", 0)
        settings.DATA_DIR = tmp_path

    @pytest.fixture
    def queued(self, as_planner):
        def send(**more):
            as_planner.post(
                reverse("imports:new"), {"file": io.BytesIO(district_workbook()), **TIMES, **more}
            )
            return Job.objects.last()

        return send

    def test_is_previewed_and_imported_by_the_worker_and_leaves_no_name(self, as_planner, queued, tmp_path):
        def worked(job):
            url = reverse("imports:wait", args=[job.pk])
            assert "<progress" in as_planner.get(url).text
            run_job(job.pk)
            return as_planner.get(url)

        seen = re.search('name="commit" value="(\\w+)"', worked(queued()).text)[1]
        assert not Scenario.objects.exists()
        assert worked(queued(commit=seen))["Location"] == Scenario.objects.get().get_absolute_url()
        (left,) = [path for path in tmp_path.rglob("*") if path.is_file()]
        assert "Imported 3 schools" in left.read_text() and "Quillfeather" not in left.read_text()
        assert "changed after the preview" in worked(queued(commit="another")).text
        assert Scenario.objects.count() == 1

    def test_keeps_a_refusal_that_quotes_a_name_out_of_the_database(self, as_planner, queued, planner):
        book = workbook(Schools=[["School", "Lat", "Long", "Bell"], ["Ash", "Quillfeather", -94.1, "8:00"]])
        run_job((job := queued(file=io.BytesIO(book), commit="any")).pk)

        assert "Quillfeather" not in str(list(Job.objects.values()))
        assert "Quillfeather" in as_planner.get(reverse("imports:wait", args=[job.pk])).text
        purge_names(planner)
        assert not services.folder_of(job).exists()

    @pytest.mark.parametrize("ending", ["stop", "purge", "an hour"])
    def test_loses_its_file_however_it_ends(self, queued, planner, ending):
        folder = services.folder_of(job := queued())
        queue.upkeep.send(None)
        assert (folder / services.UPLOAD).exists()
        if ending == "stop":
            queue.stop(planner, job)
        elif ending == "purge":
            purge_names(planner)
        else:
            os.utime(folder, (0, 0))
            queue.upkeep.send(None)
        run_job(job.pk)
        assert not folder.exists()

    def test_is_its_own_user_s_alone(self, queued, client, make_user):
        client.force_login(make_user("admin"))
        assert client.get(reverse("imports:wait", args=[queued().pk])).status_code == 404
