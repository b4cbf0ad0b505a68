from tests.support.scenarios import with_a_fleet

FLEET = with_a_fleet()
PLACES, VEHICLES = {"places": FLEET["places"]}, {"vehicles": FLEET["fleet"]["vehicles"]}


def test_a_fleet_is_synced_and_a_night_without_news_makes_no_revision(api, at):
    refusal = api.put(f"{at}vehicles/", VEHICLES).json()["error"]
    assert refusal["fields"][0]["path"] == "vehicles[0].from"
    for changed in True, False:
        assert api.put(f"{at}places/", PLACES).json()["changed"] is changed
        assert api.put(f"{at}vehicles/", VEHICLES).json() == {"changed": changed, "revision": 3}
    assert (api.get(f"{at}places/").json(), api.get(f"{at}vehicles/").json()) == (PLACES, VEHICLES)
    assert api.get(at).json()["school_count"] == 3

    api.patch(f"{at}vehicles/", {"vehicles": [{"id": "42", "seats": None, "count": 2}]})
    bus = api.get(f"{at}vehicles/").json()["vehicles"][1]
    assert (bus.get("seats"), bus["count"], bus["afternoon"]) == (None, 2, False)


def test_a_place_goes_only_after_its_vehicles(api):
    at = f"scenarios/{api.post('scenarios/', FLEET).json()['id']}/"
    for response in api.delete(f"{at}places/yard/"), api.put(f"{at}places/", {"places": []}):
        assert "start or end there: lift" in response.json()["error"]["message"]
    statuses = [
        api.delete(at + path).status_code for path in ("vehicles/lift/", "places/yard/", "places/ash/")
    ]
    assert statuses == [204, 204, 404]
