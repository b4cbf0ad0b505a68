from django import template

from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.scenarios.district.travel import basis_of
from transfer_planner.scenarios.travel import bus_size

register = template.Library()


@register.filter
def has_outgrown_road_times(scenario: Scenario) -> bool:
    return bus_size.is_outgrown(basis_of(scenario), bus_size.size_of(scenario.district_id))
