from django import template

from transfer_planner.navigation.checklist import checklist_for
from transfer_planner.navigation.menus import Menus, menus_for

register = template.Library()
register.simple_tag(checklist_for)


@register.simple_tag(takes_context=True)
def menus(context: template.Context) -> Menus | None:
    """None for a stranger, and on the error pages that are drawn without the request."""
    request = context.get("request")
    signed_in = request and getattr(context.get("user"), "is_authenticated", False)
    return menus_for(request, context.get("scenario")) if request and signed_in else None
