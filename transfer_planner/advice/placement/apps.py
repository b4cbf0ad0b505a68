from django.apps import AppConfig
from django.db.models.signals import post_delete


class PlacementConfig(AppConfig):
    name = "transfer_planner.advice.placement"

    def ready(self) -> None:
        from transfer_planner.advice.placement import job, studies
        from transfer_planner.advice.placement.models import Study
        from transfer_planner.base.jobs import kinds
        from transfer_planner.base.jobs.queue import delete_job

        kinds.register(studies.JOB_KIND, job.advise)
        post_delete.connect(delete_job, sender=Study)
