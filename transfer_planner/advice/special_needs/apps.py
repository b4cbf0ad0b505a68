from django.apps import AppConfig
from django.db.models.signals import post_delete


class SpecialNeedsConfig(AppConfig):
    name = "transfer_planner.advice.special_needs"

    def ready(self) -> None:
        from transfer_planner.advice.special_needs import advising, homes, studies
        from transfer_planner.advice.special_needs.models import Advice, HomeLookUp
        from transfer_planner.base.jobs import kinds
        from transfer_planner.base.jobs.queue import delete_job
        from transfer_planner.year.children.purge import purging

        kinds.register(advising.JOB_KIND, advising.advise)
        kinds.register(homes.JOB_KIND, homes.look_up)
        post_delete.connect(delete_job, sender=Advice)
        post_delete.connect(delete_job, sender=HomeLookUp)
        purging.connect(studies.purge)
