"""Background work of any kind."""

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from transfer_planner.api import work
from transfer_planner.api.base import Route, operation
from transfer_planner.base.jobs import queue
from transfer_planner.base.jobs.models import Job
from transfer_planner.base.jobs.views import job_or_404


class JobSerializer(serializers.Serializer[Job]):
    id = serializers.IntegerField()
    kind = serializers.CharField()
    state = serializers.ChoiceField(Job.State.values)
    progress = work.ProgressSerializer(source="*")
    error = serializers.CharField(allow_blank=True, help_text="Why it failed.")


class OneJob(Route):
    @operation("Read a job's state and progress", gives=JobSerializer)
    def get(self, request: Request, job_id: int) -> Response:
        return Response(JobSerializer(job_or_404(self.user, job_id)).data)


class StopJob(Route):
    @operation("Stop a job and keep what it has", gives=JobSerializer)
    def post(self, request: Request, job_id: int) -> Response:
        queue.stop(self.user, job_or_404(self.user, job_id))
        return Response(JobSerializer(job_or_404(self.user, job_id)).data)


urlpatterns = [
    path("jobs/<int:job_id>/", OneJob.as_view(), name="job"),
    path("jobs/<int:job_id>/stop/", StopJob.as_view(), name="stop_job"),
]
