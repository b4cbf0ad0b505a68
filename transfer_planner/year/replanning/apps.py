from django.apps import AppConfig
from django.db.models.signals import post_delete


class ReplanningConfig(AppConfig):
    name = "transfer_planner.year.replanning"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds
        from transfer_planner.base.jobs.queue import delete_job
        from transfer_planner.year.children.purge import purging
        from transfer_planner.year.replanning import job, replans
        from transfer_planner.year.replanning.models import Replan

        kinds.register(replans.JOB_KIND, job.work)
        post_delete.connect(delete_job, sender=Replan)
        purging.connect(replans.forget_names)
