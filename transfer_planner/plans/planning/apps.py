from celery import signals
from django.apps import AppConfig
from django.db.models.signals import post_delete


class PlanningConfig(AppConfig):
    name = "transfer_planner.plans.planning"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds, queue
        from transfer_planner.plans.planning import runs, solve_job, streets, streets_job, watching
        from transfer_planner.plans.planning.models import Run

        kinds.register(runs.JOB_KIND, solve_job.solve, salvage=solve_job.salvage)
        kinds.register(streets.JOB_KIND, streets_job.trace_requested)
        post_delete.connect(queue.delete_job, sender=Run)
        signals.worker_ready.connect(watching.warm_up)
