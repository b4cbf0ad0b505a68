from django.urls import path

from transfer_planner.base.jobs import views

app_name = "jobs"
urlpatterns = [
    path("jobs/<int:job_id>/", views.detail, name="job"),
    path("jobs/<int:job_id>/progress/", views.progress, name="progress"),
    path("jobs/<int:job_id>/stop/", views.stop, name="stop"),
]
