from django.urls import include, path

from transfer_planner.scenarios.travel import views

within_scenario = [
    path("", views.index, name="index"),
    path("extract/", views.upload, name="upload"),
    path("refresh/", views.refresh, name="refresh"),
    path("progress/", views.progress, name="progress"),
    path("stop/", views.stop, name="stop"),
    path("rush-hour/", views.rush_hour, name="rush_hour"),
    path("<int:origin_id>/<int:destination_id>/", views.trip, name="trip"),
]

app_name = "travel"
urlpatterns = [path("scenarios/<int:scenario_id>/travel/", include(within_scenario))]
