import io

import pytest
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook

from tests.support.importing import Wizard
from tests.support.scenarios import three_schools
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import GradeCapacity, Scenario

PAIRS = "From,To,Students\nAsh,Beech,41\n"


@pytest.fixture
def preview(as_planner, scenario):
    return lambda kind, text: Wizard(as_planner, reverse("imports:sheet", args=[scenario.pk, kind]), text)


@pytest.fixture
def send(preview):
    return lambda *sheet: preview(*sheet).page


@pytest.fixture
def commit(preview):
    def importing(kind, text, **options):
        return preview(kind, text).correct({f"{kind}-{key}": on for key, on in options.items()}).commit()

    return importing


def stored(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def test_a_preview_saves_nothing_and_importing_again_changes_nothing(send, commit, scenario):
    before = stored(scenario)
    assert "41 children" in send("demand", PAIRS).text
    assert stored(scenario) == before

    commit("demand", PAIRS)
    assert stored(scenario)["demand"] == [{"from": "ash", "to": "beech", "students": 41}]
    assert "Nothing would change" in send("demand", PAIRS).text


def test_one_bad_row_keeps_every_row_out(preview, scenario):
    before, wizard = stored(scenario), preview("demand", PAIRS + "Beech,Ash,many\n")
    assert (
        "Row 3, column C (Students)"
        in wizard.correct(commit=wizard.page.context["job"].fingerprint).page.text
    )
    assert stored(scenario) == before


def test_a_preview_that_is_out_of_date_is_not_imported(preview, scenario):
    wizard = preview("demand", PAIRS)
    scenario.transfers.update(students=17)
    assert "changed after the preview" in wizard.commit().text
    assert {row["students"] for row in stored(scenario)["demand"]} == {17}


def test_a_sheet_of_bells_changes_only_the_bells(commit, scenario):
    expected = stored(scenario)
    expected["schools"][0]["start"] = "09:10"
    commit("schools", "School,Bell\nASH ELEM.,910\n")
    assert stored(scenario) == expected


def test_schools_are_removed_only_when_asked(commit, scenario):
    commit("schools", "School,Bell\nAsh,9:00\nBeech,9:00\n", remove_others="on")
    assert [school["id"] for school in stored(scenario)["schools"]] == ["ash", "beech"]


def test_travel_and_capacities(commit, scenario):
    commit("travel", "From,To,Miles,Minutes\nAsh,Beech,7.25,19\n")
    commit("travel", "Minutes,Ash,Beech\nAsh,,21\n")
    commit("capacities", "School,Grade,Seats,Enrolled\nAsh,KG,60,64\n")
    document = stored(scenario)
    assert (document["travel"]["miles"][0][1], document["travel"]["minutes"][0][1]) == (7.25, 21)
    assert document["schools"][0]["grades"]["K"] == {"capacity": 60, "enrolled": 64}


def test_unused_columns_are_never_shown_or_stored(send, commit, scenario):
    roster = "sourcedId,password,familyName,Zoned,School\nS-7731,hunter2,Quill,Ash,Beech\n"
    page = send("demand", roster).text.split("</textarea>")[1]
    commit("demand", roster)
    call_command("dumpdata", stdout=(everything := io.StringIO()))
    assert len(stored(scenario)["demand"]) == 1
    assert not any(word in page for word in ("hunter2", "Quill"))
    assert not any(word in everything.getvalue() for word in ("hunter2", "Quill", "S-7731"))


@pytest.mark.parametrize("kind", ["schools", "demand"])
def test_a_template_holds_the_scenario_as_text_and_reads_back_unchanged(as_planner, make_scenario, kind):
    document = three_schools()
    document["schools"][0]["name"] = "=1+1"
    scenario = make_scenario(document)
    content = as_planner.get(reverse("imports:template", args=[scenario.pk, kind])).content
    assert all(cell.data_type != "f" for row in load_workbook(io.BytesIO(content)).active for cell in row)
    page = as_planner.post(reverse("imports:sheet", args=[scenario.pk, kind]), {"file": io.BytesIO(content)})
    assert "Nothing would change" in page.text


def test_a_preview_makes_few_queries_for_a_large_sheet(send, django_assert_max_num_queries):
    rows = "".join(f"School {n},36.2,-94.1,7:40,8:00\n" for n in range(150))
    with django_assert_max_num_queries(30):
        assert "150 schools" in send("schools", "School,Lat,Lon,Ready,Bell\n" + rows).text


def test_a_column_can_be_chosen_and_stays_chosen(preview, scenario):
    wizard = preview("demand", "Area,To,Students\nAsh,Beech,8\n")
    assert not wizard.can_import
    wizard.correct({"sheet//column-from": "column A"}).correct().commit()
    assert stored(scenario)["demand"] == [{"from": "ash", "to": "beech", "students": 8}]


def test_transfers_and_grades_keep_their_rows_across_an_import(commit, scenario):
    commit("capacities", "School,Grade,Seats,Enrolled\nAsh,K,60,64\n")
    commit("demand", "From,To,Students\nAsh,Beech,4\nBeech,Ash,5\n")
    rows, grade = list(scenario.transfers.all()), GradeCapacity.objects.get()
    commit("demand", "From,To,Students\nBeech,Ash,5\nAsh,Beech,6\n")
    commit("schools", "School,Bell\nAsh,9:00\n")
    assert (list(scenario.transfers.all()), GradeCapacity.objects.get()) == (rows, grade)


@pytest.mark.parametrize(
    ("sheet", "expected", "shown"),
    [
        ("Ash,Beech,13,", {"K": 5, "1": 7, "": 1}, "1 child, besides 12 by grade"),
        ("Ash,Beech,10,", {"": 10}, "12 are stored by grade"),
        ("Ash,Beech,0,", {}, "2 removed"),
        ("Ash,Beech,0,K", {"1": 7}, "1 removed"),
        ("Ash,Beech,2,2", {"K": 5, "1": 7, "2": 2}, "1 added"),
    ],
)
def test_keeping_other_transfers_counts_no_child_twice(preview, commit, scenario, sheet, expected, shown):
    head = "From,To,Students,Grade\n"
    commit("demand", f"{head}Ash,Beech,5,K\nAsh,Beech,7,1\nBeech,Ash,3,\n")
    wizard = preview("demand", head + sheet).correct({"demand-keep_others": "on"})
    assert shown in wizard.page.text
    wizard.commit()
    assert dict(scenario.transfers.filter(origin__name="Ash").values_list("grade", "students")) == expected
    assert scenario.transfers.get(origin__name="Beech").students == 3


def test_grades_come_out_of_a_count_that_had_none_and_wheelchairs_stay(commit, scenario):
    commit("demand", "From,To,Students,Wheelchairs\nAsh,Beech,12,1\n")
    commit("demand", "From,To,Students,Grade\nAsh,Beech,5,K\n", keep_others="on")
    rows = scenario.transfers.values_list("grade", "students", "wheelchairs")
    assert set(rows) == {("", 7, 1), ("K", 5, None)}
