from django.apps import AppConfig
from django.db.models.signals import post_delete


class AnalysesConfig(AppConfig):
    name = "transfer_planner.plans.analyses"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds
        from transfer_planner.base.jobs.queue import delete_job
        from transfer_planner.plans.analyses import job, services
        from transfer_planner.plans.analyses.models import Analysis

        kinds.register(services.JOB_KIND, job.analyse)
        post_delete.connect(delete_job, sender=Analysis)
