from tests.support.routes import ANYONE, PAGE, PLANNER, VIEWER, api
from transfer_planner.scenarios.district import changes, vehicles

READ_ONLY = (
    "example",
    "runs",
    "run",
    "plans",
    "plan",
    "plan_document",
    "plan_input",
    "plan_geojson",
    "analyses",
    "analysis",
)
EDITABLE = (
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


def a_vehicle(scenario):
    vehicles.store(scenario, [{"id": "42"}])
    return "42"


def a_place(scenario):
    changes.save_place(scenario, {"id": "yard", "latitude": 35.31, "longitude": -94.41})
    return "yard"


ROUTES = {
    "api:browser": PAGE,
    "api:schema": api(read=ANYONE),
    "api:check_plan": api(change=VIEWER),
    "api:vehicle": api(change=PLANNER, vehicle_key=a_vehicle),
    "api:place": api(change=PLANNER, place_key=a_place),
    "api:run_plan": api(read=VIEWER, run_id=run_with_a_plan),
    **{f"api:{name}": api(read=VIEWER) for name in READ_ONLY},
    **{f"api:{name}": api(read=VIEWER, change=PLANNER) for name in EDITABLE},
    **{f"api:{name}": api(change=PLANNER) for name in ACTIONS},
}
ARGUMENTS = {"school_key": "ash"}
