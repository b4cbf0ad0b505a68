from django import template

from transfer_planner.plans.analyses.wording import OFFERED, Question

register = template.Library()


@register.simple_tag
def offered_questions() -> dict[str, Question]:
    return OFFERED
