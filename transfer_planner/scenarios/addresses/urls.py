from django.urls import include, path

from transfer_planner.scenarios.addresses import views

within_scenario = [
    path("", views.index, name="index"),
    path("add/", views.edit, name="add"),
    path("look-up/", views.start, name="start"),
    path("look-up/progress/", views.progress, name="progress"),
    path("look-up/stop/", views.stop, name="stop"),
    path("<int:waiting_id>/", views.place, name="place"),
    path("<int:waiting_id>/edit/", views.edit, name="edit"),
    path("<int:waiting_id>/remove/", views.remove, name="remove"),
]

app_name = "addresses"
urlpatterns = [path("scenarios/<int:scenario_id>/addresses/", include(within_scenario))]
