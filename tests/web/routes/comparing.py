from tests.support.routes import ACTION, PAGE, PLANNER, VIEWER, Route, api
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.analyses.models import Analysis
from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.planning.runs import new_plan


def search_with_a_fix(analysis, plan):
    if made := Search.objects.filter(morning=analysis).first():
        return made.pk
    reasons = [{"message": "Too few buses.", "fix": {"fleet": {"buses": 3}}}]
    verdict = new_plan(analysis.snapshot, plan.document | {"status": "infeasible", "reasons": reasons})
    verdict.save()
    analysis.points.create(position=0, value="mixed", label="any mix", facts={}, plan=verdict)
    Analysis.objects.filter(pk=analysis.pk).update(complete=True, options=plan.document["options"])
    Job.objects.filter(pk=analysis.job_id).update(state=Job.State.DONE)
    return Search.objects.create(district=analysis.district, morning=analysis).pk


ARGUMENTS = {"search_id": search_with_a_fix, "other_id": lambda plan: plan.pk}
ROUTES = {
    "comparing:apply_fix": Route(change=PLANNER, arguments={"period": "morning"}),
    **{f"comparing:{name}": PAGE for name in ("compare", "progress", "search")},
    **{f"comparing:{name}": ACTION for name in ("longer", "start", "stop")},
    **{f"api:{name}": api(change=PLANNER) for name in ("start_search", "stop_search")},
    **{
        f"api:{name}": api(read=VIEWER)
        for name in (
            "searches",
            "search",
            "search_result",
            "plan_consequences",
            "compare_plans",
            "cannot_be_on_time",
        )
    },
}
