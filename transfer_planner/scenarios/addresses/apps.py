from django.apps import AppConfig
from django.db.models.signals import post_delete


class AddressesConfig(AppConfig):
    name = "transfer_planner.scenarios.addresses"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds
        from transfer_planner.base.jobs.queue import delete_job
        from transfer_planner.scenarios.addresses import look_ups, waiting
        from transfer_planner.scenarios.addresses.models import LookUp
        from transfer_planner.scenarios.district.storing import copied

        kinds.register(look_ups.JOB_KIND, look_ups.look_up)
        post_delete.connect(delete_job, sender=LookUp)
        copied.connect(waiting.copy_waiting_schools)
