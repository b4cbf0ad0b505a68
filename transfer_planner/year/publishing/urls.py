from django.urls import path

from transfer_planner.year.publishing.views import days, publish, reading

app_name = "publishing"
urlpatterns = [
    path("today/", reading.today, name="home"),
    path("publish/", publish.publish, name="publish"),
    path("versions/", reading.history, name="history"),
    path("versions/<int:publication_id>/", reading.version, name="version"),
    path("versions/<int:publication_id>/buses/", publish.buses, name="buses"),
    path("versions/<int:publication_id>/plans/<int:plan_id>/", reading.plan, name="plan"),
    path("day-types/", days.index, name="day_types"),
    path("day-types/add/", days.edit, name="add_day_type"),
    path("day-types/<int:day_type_id>/", days.edit, name="day_type"),
    path("day-types/<int:day_type_id>/today/", days.use_today, name="use_today"),
    path("day-types/<int:day_type_id>/remove/", days.remove, name="remove_day_type"),
    path("day-plans/<int:day_plan_id>/accept/", days.accept, name="accept_day_plan"),
]
