from django.apps import AppConfig
from django.db.models.signals import post_delete


class ReportsConfig(AppConfig):
    name = "transfer_planner.year.reports"

    def ready(self) -> None:
        from transfer_planner.base.jobs import kinds
        from transfer_planner.year.children.purge import purging
        from transfer_planner.year.reports import packets
        from transfer_planner.year.reports.models import Packet

        kinds.register(packets.JOB_KIND, packets.make)
        purging.connect(packets.purge)
        post_delete.connect(packets.delete_file, sender=Packet)
