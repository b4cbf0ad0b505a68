def test_todays_routes_are_saved_read_and_cleared(api, at):
    assert api.get(f"{at}today/morning/").json() == {"routes": [], "plan": None}
    saved = api.put(
        f"{at}today/morning/", {"routes": [{"schools": ["ash", "beech"], "depart": "07:35"}]}
    ).json()

    assert saved["routes"] == [{"id": "1", "schools": ["ash", "beech"], "depart": "07:35:00"}]
    assert (saved["plan"]["status"], [fault["kind"] for fault in saved["plan"]["faults"]]) == (
        "broken",
        ["demand"],
    )
    refused = api.put(f"{at}today/morning/", {"routes": [{"schools": ["ash", "oak"]}]}).json()
    assert refused["error"]["fields"][0]["path"] == "routes[0].schools[1]"
    assert api.get(f"{at}today/morning/").json() == saved
    assert api.put(f"{at}today/morning/", {"routes": []}).json()["plan"] is None
    assert api.get(f"{at}today/noon/").status_code == 404


def test_a_plan_is_edited_and_solved_around_a_locked_bus(api, plan):
    added = api.post(f"plans/{plan.pk}/edits/", {"op": "add_bus", "schools": ["beech", "cherry"]}).json()
    assert (added["parent"], added["faults"][0]["kind"]) == (plan.pk, "empty")
    assert api.post(f"plans/{added['id']}/solve-rest/", {"locked": ["2"]}).status_code == 400
    assert api.get(f"plans/{added['id']}/journeys/1/ways/").json() == {"ways": [["2"]]}

    moved = api.post(
        f"plans/{added['id']}/edits/", {"op": "move_group", "journey": 1, "buses": ["2"], "students": 1}
    )
    assert (moved.status_code, moved.json()["status"]) == (201, "feasible")
    assert moved.json()["summary"] == "Put 1 child from Beech to Cherry on bus 2."
    run = api.post(f"plans/{moved.json()['id']}/solve-rest/", {"locked": ["2"]})
    assert (run.status_code, run.json()["options"]["split_pairs"]) == (202, True)


def test_a_bad_edit_names_its_field(api, plan):
    for edit, path in (
        ({"op": "remove_bus", "bus": "9"}, "bus"),
        ({"op": "remove_bus", "buss": "1"}, "buss"),
    ):
        assert api.post(f"plans/{plan.pk}/edits/", edit).json()["error"]["fields"][0]["path"] == path
