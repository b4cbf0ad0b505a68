from tests.support.routes import ACTION, PAGE, PLANNER, VIEWER, Route, api
from transfer_planner.base.jobs import queue
from transfer_planner.year.remedies.models import Pricing
from transfer_planner.year.remedies.services import JOB_KIND


def a_pricing(planner, plan):
    job = queue.submit(JOB_KIND, planner)
    return Pricing.objects.create(district=plan.district, job=job, snapshot=plan.snapshot, time_limit=1).pk


ARGUMENTS = {"pricing_id": a_pricing}
ROUTES = {
    **{f"remedies:{name}": PAGE for name in ("index", "progress")},
    **{f"remedies:{name}": ACTION for name in ("price", "choose", "limit", "stop")},
    "remedies:remove": Route(change=PLANNER, arguments={"position": 0}),
    "api:remedies": api(VIEWER, PLANNER),
    "api:remedy": api(change=PLANNER, position=0),
    "api:pricing": api(read=VIEWER),
    **{f"api:{name}": api(change=PLANNER) for name in ("afternoon_limits", "start_pricing", "stop_pricing")},
}
