from django.urls import path

from transfer_planner.plans.analyses import views

app_name = "analyses"
urlpatterns = [
    path("scenarios/<int:scenario_id>/analyses/", views.index, name="index"),
    path("scenarios/<int:scenario_id>/analyses/<slug:kind>/", views.start, name="start"),
    path("plans/<int:plan_id>/analyses/<slug:kind>/", views.start_from_plan, name="start_from_plan"),
    path("analyses/<int:analysis_id>/", views.detail, name="detail"),
    path("analyses/<int:analysis_id>/progress/", views.progress, name="progress"),
    path("analyses/<int:analysis_id>/stop/", views.stop, name="stop"),
]
