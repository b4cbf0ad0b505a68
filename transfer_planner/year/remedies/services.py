"""Starting a pricing, and reading its prices."""

from solver import InputError
from solver.inner import Document
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.plans.planning.runs import current_snapshot
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.remedies.models import Pricing
from transfer_planner.year.remedies.offers import offers

JOB_KIND = "price_remedies"
DEFAULT_TIME_LIMIT = 60


@writes
def start_pricing(user: User, scenario: Scenario, time_limit: float = DEFAULT_TIME_LIMIT) -> Pricing:
    """A second press gives the pricing that is under way. Raises InputError if there is nothing to price."""
    snapshot, latest = current_snapshot(scenario), latest_pricing(scenario)
    if latest and latest.job.is_active and latest.snapshot_id == snapshot.pk:
        return latest
    if not offers(snapshot.document):
        raise InputError("", "Every child can be back in time, so there is nothing to price.")
    pricing = Pricing.objects.create(
        district_id=scenario.district_id,
        job=queue.submit(JOB_KIND, user),
        snapshot=snapshot,
        time_limit=time_limit,
    )
    audit.record(user, "remedies.price", pricing)
    return pricing


def latest_pricing(scenario: Scenario) -> Pricing | None:
    pricings = Pricing.objects.filter(snapshot__scenario=scenario).select_related("job", "snapshot")
    return pricings.defer("snapshot__document").order_by("pk").last()


def price_of(remedy: Document, pricing: Pricing | None) -> Document | None:
    for row in (pricing.prices if pricing else None) or ():
        if row["remedy"] == remedy:
            return {name: change for name, change in row.items() if name != "remedy"}
    return None
