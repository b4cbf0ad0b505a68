"""The job that tries each remedy with a short solve."""

from solver.inner import PERIODS, Document, OptionsDoc
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.kinds import job_kind
from transfer_planner.base.jobs.solving import ask_solver
from transfer_planner.plans.planning.known import known_plans
from transfer_planner.plans.planning.options import on_shown_dollars
from transfer_planner.year.remedies.models import Pricing
from transfer_planner.year.remedies.offers import offers
from transfer_planner.year.remedies.services import JOB_KIND

PRICER = "transfer_planner.year.remedies.isolated:price"


@job_kind(JOB_KIND, owner=Pricing, headline="Trying each remedy…", stop_action="remedies.stop")
def price(attempt: Attempt, pricing: Pricing) -> None:
    if pricing.prices is not None:  # An earlier attempt finished, but its worker died before it could say so.
        return
    snapshot, remedies = pricing.snapshot, list[Document]()
    for offer in offers(snapshot.document):
        remedies += [remedy for remedy in offer.remedies if remedy not in remedies]
    lifted: OptionsDoc = {"objective": "on_time", "rules": {"max_late_minutes": None}}
    options = {period: on_shown_dollars(snapshot, lifted | {"period": period}) for period in PERIODS}
    request = {
        "scenario": snapshot.document,
        "remedies": remedies,
        "options": options,
        "known": {period: known_plans(snapshot, options[period]) for period in PERIODS},
        "time_limit": pricing.time_limit,
    }
    if (result := ask_solver(attempt, request, function=PRICER)) is not None:
        pricing.prices = result["prices"]
        with attempt.saving():
            pricing.save(update_fields=["prices"])
