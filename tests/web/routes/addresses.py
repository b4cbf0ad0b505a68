from tests.support.routes import ACTION, FORM, PAGE, PLANNER, VIEWER, api
from transfer_planner.base.jobs.queue import submit
from transfer_planner.scenarios.addresses.waiting import hold


def waiting_school(scenario):
    entry = {"id": "elm", "name": "Elm", "street": "1 Exact St", "ready": "07:40", "start": "08:00"}
    return hold(scenario, entry).pk


def look_up(scenario, planner):
    return scenario.look_ups.create(district=planner.district, job=submit("look_up", planner)).pk


ARGUMENTS = {"waiting_id": waiting_school, "look_up_id": look_up}
ROUTES = {
    **{f"addresses:{name}": PAGE for name in ("index", "progress")},
    **{f"addresses:{name}": FORM for name in ("add", "edit", "place", "remove")},
    **{f"addresses:{name}": ACTION for name in ("start", "stop")},
    **{f"api:{name}": api(read=VIEWER, change=PLANNER) for name in ("waiting_schools", "waiting_school")},
    **{f"api:{name}": api(change=PLANNER) for name in ("place_school", "start_look_up", "stop_look_up")},
    "api:look_up": api(read=VIEWER),
}
