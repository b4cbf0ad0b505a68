from django import template

from transfer_planner.plans.planning import wording
from transfer_planner.plans.planning.models import Plan

register = template.Library()
register.filter("options_title", wording.title)
register.filter("options_conditions", wording.conditions)
register.filter("limit_phrases", wording.limits)


@register.filter
def plan_title(plan: Plan) -> str:
    return plan.label or wording.title(plan.document["options"])


@register.filter
def travel_words(plan: Plan) -> str:
    return wording.travel(plan.travel)
