from django.urls import include, path

from transfer_planner.base.jobs.views import row_routes
from transfer_planner.scenarios.addresses import views
from transfer_planner.scenarios.district.models import Scenario

within_scenario = [
    path("", views.index, name="index"),
    path("add/", views.edit, name="add"),
    path("look-up/", views.start, name="start"),
    *row_routes(
        "look-up/",
        Scenario,
        lambda scenario: [row.job for row in scenario.look_ups.select_related("job")],
        "addresses:index",
    ),
    path("<int:waiting_id>/", views.place, name="place"),
    path("<int:waiting_id>/edit/", views.edit, name="edit"),
    path("<int:waiting_id>/remove/", views.remove, name="remove"),
]

app_name = "addresses"
urlpatterns = [path("scenarios/<int:scenario_id>/addresses/", include(within_scenario))]
