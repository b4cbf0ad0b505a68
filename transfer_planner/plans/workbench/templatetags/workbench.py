from django import template

from transfer_planner.plans.workbench import edits

register = template.Library()
register.simple_tag(edits.last_edit)
