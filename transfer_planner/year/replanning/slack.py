"""What a few minutes to spare would cost."""

from django.db.models import QuerySet

from solver.inner import Field, counted, slack_options
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.runs import DEFAULT_TIME_LIMIT, start_run
from transfer_planner.year.replanning.models import SlackTrial

MAX_SLACK = 30


@writes
def try_slack(user: User, plan: Plan, minutes: int, *, time_limit: float = DEFAULT_TIME_LIMIT) -> SlackTrial:
    """Starts a run from this plan, with `minutes` more at every change of bus and before every bell."""
    minutes = Field(minutes, "minutes").whole(1, MAX_SLACK)
    options = slack_options(plan.snapshot.document, plan.document, minutes)
    origin = f"With {counted(minutes, 'minute')} to spare, from plan {plan.pk}"
    run = start_run(
        user,
        plan.snapshot.scenario,
        options,
        time_limit=time_limit,
        variant=plan.snapshot,
        start=plan,
        origin=origin,
    )
    return plan.slack_trials.create(district_id=plan.district_id, minutes=minutes, run=run)


def trials_of(plan: Plan) -> QuerySet[SlackTrial]:
    return plan.slack_trials.select_related("run__job", "run__plan").defer("run__plan__document", "run__best")
