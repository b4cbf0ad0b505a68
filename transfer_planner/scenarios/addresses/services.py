"""Starting a look-up of a scenario's addresses."""

from django.conf import settings
from django.db.models import QuerySet

from solver import InputError
from solver.inner import counted
from transfer_planner.base.accounts import audit
from transfer_planner.base.accounts.locks import writes
from transfer_planner.base.accounts.models import User
from transfer_planner.base.jobs import queue
from transfer_planner.scenarios.addresses.models import LookUp, WaitingSchool
from transfer_planner.scenarios.district.models import Scenario

JOB_KIND = "look_up"


def unmatched(scenario: Scenario) -> QuerySet[WaitingSchool]:
    return scenario.waiting_schools.filter(latitude=None)


def latest(scenario: Scenario) -> LookUp | None:
    return scenario.look_ups.select_related("job").last()


@writes
def start_look_up(user: User, scenario: Scenario) -> LookUp:
    """Gives the one under way, if there is one."""
    if not settings.GEOCODER_URL:
        raise InputError("address look-up", "is turned off; whoever runs this site can turn it on")
    if (last := latest(scenario)) and last.job.is_active:
        return last
    if not (addresses := unmatched(scenario).count()):
        raise InputError("the scenario", "has no address to look up")
    audit.record(user, "scenario.look_up", scenario, counted(addresses, "address", "addresses"))
    return scenario.look_ups.create(district_id=scenario.district_id, job=queue.submit(JOB_KIND, user))
