from tests.support.routes import ANYONE, PAGE, PLANNER, VIEWER, api
from tests.support.scenarios import with_a_fleet

READ_ONLY = (
    "example",
    "runs",
    "run",
    "plans",
    "plan_document",
    "plan_input",
    "plan_geojson",
    "plan_playback",
    "analyses",
    "analysis",
)
EDITABLE = (
    "plan",
    "scenarios",
    "scenario",
    "scenario_document",
    "schools",
    "school",
    "demand",
    "capacities",
    "vehicles",
    "places",
)
ACTIONS = (
    "copy_scenario",
    "start_run",
    "solve_again",
    "stop_run",
    "start_analysis",
    "analyse_plan",
    "analyse_longer",
    "stop_analysis",
)


def run_with_a_plan(run, plan):
    run.plan = plan
    run.save(update_fields=["plan"])
    return run.pk


def a_fleet(make_scenario):
    return make_scenario(with_a_fleet()).pk


ROUTES = {
    "api:browser": PAGE,
    "api:schema": api(read=ANYONE),
    "api:check_plan": api(change=VIEWER),
    "api:vehicle": api(change=PLANNER, scenario_id=a_fleet),
    "api:place": api(change=PLANNER, scenario_id=a_fleet),
    "api:run_plan": api(read=VIEWER, run_id=run_with_a_plan),
    **{f"api:{name}": api(read=VIEWER) for name in READ_ONLY},
    **{f"api:{name}": api(read=VIEWER, change=PLANNER) for name in EDITABLE},
    **{f"api:{name}": api(change=PLANNER) for name in ACTIONS},
}
ARGUMENTS = {"school_key": "ash", "vehicle_key": "lift", "place_key": "yard"}
