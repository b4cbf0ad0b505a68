"""Road times through the pages and the job, with the real engine on the tiny town."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from solver.model.limits import MAX_FILE_BYTES
from tests.support import tiny_town
from tests.support.travelling import needs_roads
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.roads import MAX_EXTRACT_BYTES
from transfer_planner.scenarios.district import changes, travel
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.editing import revising
from transfer_planner.scenarios.travel import corrections, graphs

pytestmark = [pytest.mark.django_db, needs_roads]


@pytest.fixture(autouse=True)
def data(settings, tmp_path):
    settings.DATA_DIR = tmp_path


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return tiny_town.write_extract(tmp_path_factory.mktemp("town") / "town.osm.pbf").read_bytes()


@pytest.fixture
def town(make_scenario):
    return make_scenario(tiny_town.scenario())


@pytest.fixture
def work(django_capture_on_commit_callbacks):
    def run():
        job = Job.objects.get(kind="roads", state="queued")
        with django_capture_on_commit_callbacks(execute=True):
            run_job(job.pk)
        return Job.objects.get(pk=job.pk)

    return run


def upload(client, scenario, content, **options):
    file = SimpleUploadedFile("town.osm.pbf", content)
    return client.post(
        reverse("travel:upload", args=[scenario.pk]), {"extract": file}, follow=True, **options
    )


def tab(client, scenario):
    return client.get(reverse("travel:index", args=[scenario.pk])).text


def editing(scenario, user):
    scenario.refresh_from_db()
    return revising(scenario, user, "A test", seen_revision=scenario.revision)


def miles(scenario):
    return scenario_document(scenario)["travel"]["miles"]


def test_a_new_extract_keeps_corrections_and_a_bad_one_changes_nothing(
    as_planner, planner, town, scenario, extract, work, tmp_path
):
    upload(as_planner, town, extract)
    assert work().state == "done"
    assert travel.sources(town) == ["rrrr"] * 4
    assert miles(town)[0][1] > 2  # Round by the bridge, to a school half a mile away.
    assert graphs.background_roads(town.district)

    with editing(town, planner):
        corrections.type_over(travel.Trips(town), *town.schools.all()[:2], miles=7)
    upload(as_planner, town, extract)
    work()
    before, folder = scenario_document(town), graphs.graph_folder(town.district)
    assert before["travel"]["miles"][0][1] == 7

    for target, content, words in [
        (town, extract[:-40], "The extract is cut short"),
        (town, b"name,latitude\n", "The extract is not an OpenStreetMap extract"),
        (scenario, extract, "It may cover another area"),
    ]:
        upload(as_planner, target, content)
        assert work().state == "failed"
        assert words in tab(as_planner, target)
    assert scenario_document(town) == before
    assert list((tmp_path / "roads").iterdir()) == [folder]
    assert not list((tmp_path / ".roads").iterdir())


def test_a_move_looks_up_only_that_schools_row_and_column(as_planner, planner, town, extract, work):
    upload(as_planner, town, extract)
    work()
    # A figure that a second look-up of this pair would overwrite.
    row, east = town.schools.first().travel_row, town.schools.all()[1]
    row.legs[str(east.school_id)][0] = 99
    row.save()
    before = miles(town)

    with editing(town, planner):
        changes.save_school(town, tiny_town.school("north", 3, 5))
    assert travel.sources(town) == ["rrre", "rrre", "rrre", "eeee"]
    assert "North Elementary is new or has moved" in tab(as_planner, town)
    work()
    assert travel.sources(town) == ["rrrr"] * 4
    assert [row[:3] for row in miles(town)[:3]] == [row[:3] for row in before[:3]]
    assert miles(town)[0][3] > before[0][3]
    assert miles(town)[3][0] > before[3][0]


def test_another_scenario_shares_the_roads_and_its_strays_are_named(
    as_planner, town, make_scenario, extract, work
):
    upload(as_planner, town, extract)
    work()
    document = tiny_town.scenario()
    strays = {"far": (2, 8.5), "outside": (30, 1), "island": (1, 13)}
    document["schools"] += [tiny_town.school(name, *at) for name, at in strays.items()]
    other = make_scenario(document)
    as_planner.post(reverse("travel:refresh", args=[other.pk]))
    work()
    assert travel.sources(other) == ["rrrreee"] * 4 + ["eeeeeee"] * 3
    page = tab(as_planner, other)
    assert "Far Elementary is over half a mile" in page
    assert "Outside Elementary is outside" in page
    assert "Island Elementary is unreachable" in page
    assert not Job.objects.filter(state="queued").exists()


def test_stop_leaves_the_estimates_and_removes_the_upload(
    as_planner, town, extract, tmp_path, django_capture_on_commit_callbacks
):
    upload(as_planner, town, extract)
    assert "being looked up already" in upload(as_planner, town, extract).text
    with django_capture_on_commit_callbacks(execute=True):
        as_planner.post(reverse("travel:stop", args=[town.pk]))
    assert "was stopped" in tab(as_planner, town)
    assert travel.sources(town) == ["eeee"] * 4
    assert not list((tmp_path / ".roads").iterdir())


def test_a_running_job_that_is_told_to_stop_keeps_nothing(as_planner, town, extract, work, tmp_path):
    upload(as_planner, town, extract)
    Job.objects.update(stop_requested=True)
    assert work().state == "stopped"
    assert (travel.sources(town), graphs.graph_folder(town.district)) == (["eeee"] * 4, None)
    assert not list((tmp_path / ".roads").iterdir())


def test_only_the_upload_takes_a_large_request(as_planner, town):
    large = bytes(MAX_FILE_BYTES + 100_000)
    assert "Waiting its turn" in upload(as_planner, town, large).text
    refresh = reverse("travel:refresh", args=[town.pk])
    assert as_planner.post(refresh, CONTENT_LENGTH=str(len(large))).status_code == 413
    refused = upload(as_planner, town, b"x", CONTENT_LENGTH=str(2 * MAX_EXTRACT_BYTES))
    assert refused.status_code == 413
    assert f"{MAX_EXTRACT_BYTES // 10**6} MB" in refused.text


def test_an_upload_needs_its_csrf_token(as_planner, town, extract):
    as_planner.handler.enforce_csrf_checks = True
    assert upload(as_planner, town, extract).status_code == 403
