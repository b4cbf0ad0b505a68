from tests.support.routes import ACTION, PAGE, PLANNER, Route
from transfer_planner.plans.planning.models import Plan


def plan_with_a_fix(plan):
    reason = {"message": "Too few buses.", "fix": {"fleet": {"buses": 3}}}
    document = plan.document | {"reasons": [reason]}
    Plan.objects.filter(pk=plan.pk).update(document=document)
    return plan.pk


ARGUMENTS = {
    "run_id": lambda run: run.pk,
    "plan_id": lambda plan: plan.pk,
    "reason": 0,
}
ROUTES = {
    "planning:background": PAGE,
    "planning:streets": PAGE,
    "planning:download": PAGE,
    "planning:overview": PAGE,
    "planning:plan": PAGE,
    "planning:playback": PAGE,
    "planning:progress": PAGE,
    "planning:run": PAGE,
    "planning:apply_fix": Route(change=PLANNER, arguments={"plan_id": plan_with_a_fix}),
    "planning:search_longer": ACTION,
    "planning:solve": ACTION,
    "planning:name": Route(read=PLANNER, change=PLANNER),
    "planning:star": ACTION,
    "planning:stop": ACTION,
}
