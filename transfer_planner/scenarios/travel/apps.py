from django.apps import AppConfig
from django.db.models.signals import post_delete


class TravelConfig(AppConfig):
    name = "transfer_planner.scenarios.travel"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds
        from transfer_planner.scenarios.district.editing import revised
        from transfer_planner.scenarios.travel import job, lookups
        from transfer_planner.scenarios.travel.models import Lookup

        kinds.register(lookups.JOB_KIND, job.look_up, salvage=job.drop_upload)
        revised.connect(lookups.follow_moves)
        post_delete.connect(lookups.clear_away, sender=Lookup)
