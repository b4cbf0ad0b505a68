import pytest
from django.urls import reverse

from tests.support.geocoder import SHEET, geocoder
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.scenarios.addresses import jobs
from transfer_planner.scenarios.addresses.models import LookUp, WaitingSchool

TIMES = {"ready": "07:40", "start": "08:00"}
PIN = {"latitude": 36.21, "longitude": -94.11}


@pytest.fixture
def service(settings):
    with geocoder() as server:
        settings.GEOCODER_URL = server.url
        yield server


@pytest.fixture
def at(api):
    """A scenario whose three schools all wait."""
    return f"scenarios/{api.post('imports/', {'text': SHEET}).json()['scenario']}/"


def waiting(api, at):
    return {row["school"]: row for row in api.get(f"{at}waiting-schools/").json()["results"]}


def look_up(api, at):
    pk = api.post(f"{at}look-ups/").json()["id"]
    run_job(LookUp.objects.get(pk=pk).job_id)
    return api.get(f"look-ups/{pk}/").json()


def test_sure_matches_are_placed_and_doubtful_ones_wait(api, at, service):
    api.post(f"{at}waiting-schools/", {"name": "Haw", "street": "4 Far St", **TIMES})
    done = look_up(api, at)

    assert (done["state"], done["placed"]) == ("done", 1)
    left = waiting(api, at)
    assert [row["outcome"] for row in left.values()] == ["inexact", "no_match", "far"]
    assert service.batches[0][2] == ["3", "3 Nowhere St", "Exampleton", "AR", "02764"]
    [elm] = api.get(f"{at}document/").json()["schools"]
    assert (elm["latitude"], elm["zone"], elm["ready"]) == (36.201, "east", "07:40")
    assert elm["address"] == "1 Exact St, Exampleton, AR 72764"

    fir = f"{at}waiting-schools/{left['fir']['id']}/"
    assert api.patch(fir, {"zone": "north"}).json()["latitude"] == 36.202
    assert api.patch(fir, {"street": "5 Exact St"}).json()["latitude"] is None
    assert "minus signs" in api.post(f"{fir}place/", PIN | {"longitude": 94.11}).text
    assert api.post(f"{fir}place/", PIN).json()["zone"] == "north"
    assert list(waiting(api, at)) == ["gum", "haw"]


def test_matches_are_judged_against_the_schools_already_placed(api, at, service):
    api.post(f"{at}schools/", {"id": "oak", "latitude": 38, "longitude": -94.1, **TIMES})
    assert look_up(api, at)["placed"] == 0
    assert waiting(api, at)["elm"]["outcome"] == "far"


def test_a_failed_or_stopped_look_up_loses_nothing(api, at, service, as_planner):
    before = waiting(api, at)
    first = api.post(f"{at}look-ups/").json()["id"]
    assert api.post(f"{at}look-ups/").json()["id"] == first
    assert api.post(f"look-ups/{first}/stop/").json()["state"] == "stopped"
    assert "was stopped" in as_planner.get(f"/{at}addresses/").text
    service.scripted.append((200, b"<html>Down for maintenance</html>"))

    assert look_up(api, at)["state"] == "failed"
    assert "could not be read" in as_planner.get(f"/{at}addresses/").text
    assert waiting(api, at) == before


def test_an_address_changed_during_the_look_up_does_not_get_the_old_match(api, at, service, monkeypatch):
    ask = jobs.run_isolated

    def ask_then_change(*args, **options):
        found = ask(*args, **options)
        WaitingSchool.objects.filter(key="elm").update(street="9 Other St")
        return found

    monkeypatch.setattr(jobs, "run_isolated", ask_then_change)
    assert look_up(api, at)["placed"] == 0
    assert waiting(api, at)["elm"]["outcome"] == "new"


def test_with_look_up_off_nothing_starts_and_a_pin_still_works(api, at):
    assert "turned off" in api.post(f"{at}look-ups/").text
    assert not LookUp.objects.exists()
    placed = api.post(f"{at}waiting-schools/{waiting(api, at)['gum']['id']}/place/", PIN).json()
    assert (placed["id"], placed["start"], placed["latitude"]) == ("gum", "08:10", 36.21)


def test_a_sheet_with_no_locations_is_told_of_both_ways(api):
    assert "Latitude or Street address" in api.post("imports/", {"text": "School,Bell\nElm,8:00\n"}).text


def test_transfers_of_a_waiting_school_are_refused_and_never_dropped(api, at):
    answer = api.post(f"{at}imports/", {"kind": "demand", "text": "From,To,Students\nElm,Fir,4\n"})
    assert answer.status_code == 400 and "has no location yet" in answer.text


def test_importing_again_updates_places_or_removes_the_waiting(api, at):
    def send(text, **options):
        return api.post(f"{at}imports/", {"kind": "schools", "text": text, "options": options})

    assert send(SHEET).json()["changes"] == []
    assert "row 2, column B (Address)" in send("School,Address,Bell,Ready\nOak,,8:00,7:40\n").text
    send("School,Lat,Long,Bell\nElm,36.2,-94.1,\nFir,,,8:20\n", remove_others=True)

    [elm], [fir] = api.get(f"{at}document/").json()["schools"], waiting(api, at).values()
    assert (elm["zone"], elm["address"]) == ("east", "1 Exact St, Exampleton, AR 72764")
    assert (fir["facts"]["start"], fir["street"]) == ("08:20", "2 Close St")


@pytest.mark.parametrize(
    "wrong",
    [{"street": " "}, {"start": "soon"}, {"id": "elm"}, {"city": 3}, {"name": "x" * 201}, {"url": "x"}],
)
def test_a_wrong_field_is_named(api, at, wrong):
    answer = api.post(f"{at}waiting-schools/", {"name": "Oak", "street": "1 Exact St", **TIMES} | wrong)
    assert [field["path"] for field in answer.json()["error"]["fields"]] == list(wrong)


def test_a_pin_never_overwrites_a_school_added_since(api, at):
    api.post(f"{at}schools/", {"id": "elm", "latitude": 36.2, "longitude": -94.1, **TIMES})
    assert "added since" in api.post(f"{at}waiting-schools/{waiting(api, at)['elm']['id']}/place/", PIN).text


def test_a_typed_school_is_announced_as_text_until_it_is_removed(as_planner, scenario):
    typed = {"revision": 1, "name": "<b>Oak</b>", "street": "{{ 7*7 }} St", **TIMES}
    page = as_planner.post(reverse("addresses:add", args=[scenario.pk]), typed, follow=True).text
    assert "&lt;b&gt;Oak" in page and "{{ 7*7 }} St" in page and "look-up is turned off" in page
    assert "1 school has no location yet" in as_planner.get(scenario.get_absolute_url()).text

    url = reverse("addresses:remove", args=[scenario.pk, scenario.waiting_schools.get().pk])
    as_planner.post(url, {"revision": 2})
    assert "no location yet" not in as_planner.get(scenario.get_absolute_url()).text
