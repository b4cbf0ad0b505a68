from django.urls import path

from transfer_planner.base.jobs.views import row_routes
from transfer_planner.plans.comparing.models import Search
from transfer_planner.plans.comparing.views import best, pair

app_name = "comparing"
urlpatterns = [
    path("scenarios/<int:scenario_id>/best/", best.start, name="start"),
    path("scenarios/<int:scenario_id>/compare/", pair.compare, name="compare"),
    path("searches/<int:search_id>/", best.detail, name="search"),
    *row_routes("searches/<int:search_id>/", Search, lambda search: search.jobs),
    path("searches/<int:search_id>/longer/", best.longer, name="longer"),
    path("searches/<int:search_id>/<slug:period>/fixes/<int:reason>/", best.apply_fix, name="apply_fix"),
]
