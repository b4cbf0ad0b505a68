from django.urls import path

from transfer_planner.base.jobs.views import row_routes
from transfer_planner.plans.planning.models import Run
from transfer_planner.plans.planning.views import marks, overview, plans, runs, streets

app_name = "planning"
urlpatterns = [
    path("scenarios/<int:scenario_id>/", overview.overview, name="overview"),
    path("scenarios/<int:scenario_id>/solve/", overview.solve, name="solve"),
    path("runs/<int:run_id>/", runs.detail, name="run"),
    *row_routes("runs/<int:run_id>/", Run),
    path("plans/<int:plan_id>/", plans.detail, name="plan"),
    path("plans/<int:plan_id>/name/", marks.name, name="name"),
    path("plans/<int:plan_id>/star/", marks.star, name="star"),
    path("plans/<int:plan_id>/download/", plans.download, name="download"),
    path("plans/<int:plan_id>/streets/", streets.streets, name="streets"),
    path("plans/<int:plan_id>/playback/", streets.play, name="playback"),
    path("map/background/", streets.background, name="background"),
    path("plans/<int:plan_id>/fixes/<int:reason>/", plans.apply_fix, name="apply_fix"),
    path("plans/<int:plan_id>/search-longer/", plans.search_longer, name="search_longer"),
]
