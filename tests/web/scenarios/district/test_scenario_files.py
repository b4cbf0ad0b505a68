import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from solver.model.limits import MAX_FILE_BYTES, MAX_SCHOOLS
from tests.support.scenarios import grid, oddly_named, school, three_schools
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.examples import EXAMPLES
from transfer_planner.scenarios.district.models import Scenario, School, TravelRow


def upload(client, content):
    data = content if isinstance(content, bytes) else json.dumps(content).encode()
    return client.post(reverse("district:upload"), {"file": SimpleUploadedFile("fall.json", data)})


def download(client):
    return client.get(reverse("district:download", args=[Scenario.objects.latest("pk").pk]))


def everything():
    document = three_schools(
        notes="Two\nlines", estimate={"circuity": 1.25, "mph": 30}, source={"system": "SIS"}
    )
    document["schools"][0] |= {
        "ready": "07:30:15",
        "dismissal": "15:00",
        "due_back": "15:45",
        "hub": False,
        "circuit_start": False,
        "zone": "east",
        "grades": {"K": {"capacity": 60, "enrolled": 64, "rooms": 3}},
        "nces": "0512660",
    }
    document["demand"].append({"from": "ash", "to": "beech", "students": 2, "grade": "K", "note": "twins"})
    document["travel"]["miles"][0][2] = document["travel"]["minutes"][0][2] = None
    document["travel"]["minutes"][1][2] = 5.125
    document["travel"]["measured"] = "in May"
    document["fleet"]["buses"] = 0
    document["rules"] = {"stop_minutes": 0.5, "max_late_minutes": 0, "max_hubs": 0, "separate_zones": True}
    return document


def without_travel():
    return {name: value for name, value in three_schools().items() if name != "travel"}


@pytest.mark.parametrize("make", [everything, oddly_named, without_travel, lambda: grid(MAX_SCHOOLS)])
def test_a_download_gives_back_what_was_uploaded(as_planner, make):
    assert upload(as_planner, make()).status_code == 302
    assert download(as_planner).json() == make()


def test_a_copy_is_whole_separate_and_keeps_the_schools_identities(as_planner, make_scenario):
    original = make_scenario(everything())

    as_planner.post(reverse("district:copy", args=[original.pk]))
    as_planner.post(reverse("district:delete", args=[original.pk]))

    assert scenario_document(Scenario.objects.get()) == everything() | {"name": "Copy of Three schools"}
    assert School.objects.count() == 3


def test_each_trip_knows_its_source(scenario):
    assert {leg[2] for row in TravelRow.objects.all() for leg in row.legs.values()} == {"file"}


def test_a_nameless_scenario_takes_its_files_name(as_planner):
    upload(as_planner, three_schools(name=None))
    assert Scenario.objects.get().name == "fall"


def test_a_downloads_name_is_plain(as_planner):
    upload(as_planner, three_schools(name='../"Fall"\r\nSet-Cookie: x'))
    assert (
        download(as_planner).headers["Content-Disposition"] == 'attachment; filename="fall-set-cookie-x.json"'
    )


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (b'{"schools": [}', "line 1, column 14"),
        (b"", "empty"),
        (b"[]", "must be an object"),
        (three_schools(rules={"max_ride_minute": 5}), "rules.max_ride_minute"),
        (three_schools(demand=[{"from": "ash", "to": "elm", "students": 1}]), "demand[0].to"),
        (three_schools(name="n" * 201), "name: Ensure this value has at most 200"),
        (three_schools(schools=[school("a", 1, zone="z" * 201)], demand=[], travel=None), "schools[0].zone"),
        (three_schools(schools=[school("a" * 201, 1)], demand=[], travel=None), "schools[0].id"),
        (three_schools(source=["a\0b"]), "source[0]: holds the character U+0000"),
        (three_schools(source={"\ud800": 1}), "U+D800"),
        (json.dumps(three_schools(source=1.5)).replace("1.5", "1e999").encode(), "source: is not a finite"),
    ],
)
def test_a_bad_file_is_refused_by_place_and_leaves_nothing(as_planner, content, expected):
    [error] = upload(as_planner, content).context["form"].errors["file"]
    assert expected in error
    assert not Scenario.objects.exists()
    assert not School.objects.exists()


def test_an_oversized_upload_is_refused_unread(as_planner):
    response = as_planner.post(reverse("district:upload"), CONTENT_LENGTH=str(2 * MAX_FILE_BYTES))
    assert response.status_code == 413
    assert "25 MB" in response.text


@pytest.mark.parametrize("slug", EXAMPLES)
def test_an_example_opens_and_says_that_it_is_synthetic(as_planner, slug):
    page = as_planner.post(reverse("district:open_example", args=[slug]), follow=True)
    assert page.context["scenario"].name == EXAMPLES[slug].name
    assert "are synthetic" in page.text
