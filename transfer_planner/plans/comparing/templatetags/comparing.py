from django import template

from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.comparing.services import searches
from transfer_planner.scenarios.district.models import Scenario

register = template.Library()

SEARCHES_LISTED = 5


@register.simple_tag
def recent_searches(scenario: Scenario) -> list[Search]:
    return list(searches().filter(morning__snapshot__scenario=scenario)[:SEARCHES_LISTED])
