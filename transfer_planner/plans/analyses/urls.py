from django.urls import path

from transfer_planner.base.jobs.views import row_routes
from transfer_planner.plans.analyses import views
from transfer_planner.plans.analyses.models import Analysis

app_name = "analyses"
urlpatterns = [
    path("scenarios/<int:scenario_id>/analyses/", views.index, name="index"),
    path("scenarios/<int:scenario_id>/analyses/<slug:kind>/", views.start, name="start"),
    path("plans/<int:plan_id>/analyses/<slug:kind>/", views.start_from_plan, name="start_from_plan"),
    path("analyses/<int:analysis_id>/", views.detail, name="detail"),
    path("analyses/<int:analysis_id>/longer/", views.longer, name="longer"),
    *row_routes("analyses/<int:analysis_id>/", Analysis),
]
