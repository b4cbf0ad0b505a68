from tests.support.routes import ACTION, PLANNER, VIEWER, Route, api

ARGUMENTS = {"job_id": lambda run: run.job_id}
ROUTES = {
    **{f"jobs:{name}": Route(read=VIEWER, office=True) for name in ("job", "progress")},
    "jobs:stop": ACTION,
    "api:job": api(read=VIEWER),
    "api:stop_job": api(change=PLANNER),
}
