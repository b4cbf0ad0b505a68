from django import template

from solver.inner import VEHICLE_KINDS
from transfer_planner.plans.analyses.wording import OFFERED, Question

register = template.Library()


@register.simple_tag
def offered_questions(has_vehicles: object) -> dict[str, Question]:
    return {kind: question for kind, question in OFFERED.items() if has_vehicles or kind not in VEHICLE_KINDS}
