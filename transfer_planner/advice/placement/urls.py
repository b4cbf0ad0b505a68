from django.urls import path

from transfer_planner.advice.placement.models import Study
from transfer_planner.advice.placement.views import advice, children, rules
from transfer_planner.base.jobs.views import row_routes

app_name = "placement"
urlpatterns = [
    path("scenarios/<int:scenario_id>/placement/", advice.index, name="index"),
    path("scenarios/<int:scenario_id>/placement/start/", advice.start, name="start"),
    path("scenarios/<int:scenario_id>/placement/rules/", rules.rules, name="rules"),
    path("scenarios/<int:scenario_id>/placement/new-child/", children.new_child, name="new_child"),
    path("scenarios/<int:scenario_id>/placement/returns/", children.returns, name="returns"),
    path("scenarios/<int:scenario_id>/placement/undo/", advice.undo_rejection, name="undo_rejection"),
    path("placements/<int:placement_id>/", advice.detail, name="study"),
    *row_routes("placements/<int:placement_id>/", Study),
    path("placements/<int:placement_id>/decide/", advice.decide, name="decide"),
    path("placements/<int:placement_id>/spreadsheet/", advice.spreadsheet, name="spreadsheet"),
]
