import io

import pytest
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook

from tests.support.scenarios import three_schools
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.models import Scenario

PAIRS = "From,To,Students\nAsh,Beech,41\n"


@pytest.fixture
def send(as_planner, scenario):
    def post(kind, text, **more):
        return as_planner.post(reverse("imports:sheet", args=[scenario.pk, kind]), {"text": text, **more})

    return post


@pytest.fixture
def commit(send):
    return lambda *sheet, **more: send(*sheet, commit=send(*sheet, **more).context["job"].fingerprint, **more)


def stored(scenario):
    return scenario_document(Scenario.objects.get(pk=scenario.pk))


def test_a_preview_saves_nothing_and_importing_again_changes_nothing(send, commit, scenario):
    before = stored(scenario)
    assert "41 students" in send("demand", PAIRS).text
    assert stored(scenario) == before

    commit("demand", PAIRS)
    assert stored(scenario)["demand"] == [{"from": "ash", "to": "beech", "students": 41}]
    assert "Nothing would change" in send("demand", PAIRS).text


def test_one_bad_row_keeps_every_row_out(commit, scenario):
    before = stored(scenario)
    assert "Row 3, column C (Students)" in commit("demand", PAIRS + "Beech,Ash,many\n").text
    assert stored(scenario) == before


def test_a_preview_that_is_out_of_date_is_not_imported(send, scenario):
    seen = send("demand", PAIRS).context["job"].fingerprint
    scenario.transfers.update(students=17)
    assert "changed after the preview" in send("demand", PAIRS, commit=seen).text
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
    with django_assert_max_num_queries(15):
        assert "150 schools" in send("schools", "School,Lat,Lon,Ready,Bell\n" + rows).text
