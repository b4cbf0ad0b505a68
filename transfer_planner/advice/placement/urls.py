from django.urls import path

from transfer_planner.advice.placement.views import advice, children, rules

app_name = "placement"
urlpatterns = [
    path("scenarios/<int:scenario_id>/placement/", advice.index, name="index"),
    path("scenarios/<int:scenario_id>/placement/start/", advice.start, name="start"),
    path("scenarios/<int:scenario_id>/placement/rules/", rules.rules, name="rules"),
    path("scenarios/<int:scenario_id>/placement/new-child/", children.new_child, name="new_child"),
    path("scenarios/<int:scenario_id>/placement/returns/", children.returns, name="returns"),
    path("placements/<int:placement_id>/", advice.detail, name="study"),
    path("placements/<int:placement_id>/progress/", advice.progress, name="progress"),
    path("placements/<int:placement_id>/stop/", advice.stop, name="stop"),
    path("placements/<int:placement_id>/decide/", advice.decide, name="decide"),
    path("placements/<int:placement_id>/spreadsheet/", advice.spreadsheet, name="spreadsheet"),
]
