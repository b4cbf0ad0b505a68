"""Makes a large download, and removes its file with its row or in a purge."""

import base64
import shutil

from django.db.models.signals import post_delete
from django.dispatch import receiver

from transfer_planner.base.accounts.models import District
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed, job_kind
from transfer_planner.plans.planning.jobs import trace_ahead
from transfer_planner.year.children.purge import purging
from transfer_planner.year.reports.isolated import effort
from transfer_planner.year.reports.models import Packet, packet_folder
from transfer_planner.year.reports.packets import JOB_KIND, access_of, drawn_plans, drop, order_of, packets_of

RENDERER = "transfer_planner.year.reports.isolated:render_isolated"
SECONDS_TO_START, SECONDS_A_PAGE = 60, 0.5


@job_kind(JOB_KIND, owner=Packet, may_watch=lambda user, job: packets_of(user).filter(job=job).exists())
def make(attempt: Attempt, packet: Packet) -> None:
    order = order_of(packet)
    if packet.access != access_of(order.user):
        raise JobFailed("Your role has changed since you asked for this file. Ask for it again.")
    trace_ahead(attempt, drawn_plans(order))
    attempt.report("Gathering the sheets", 0)
    files = order.files()
    seconds = SECONDS_TO_START + SECONDS_A_PAGE * effort(files)
    request = {"files": files, "zipped": order.is_zip}
    if result := run_isolated(attempt, RENDERER, request, seconds=seconds, subject="Making the file"):
        # A purge deletes the job, so nothing is written after one.
        with attempt.saving():
            packet.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            packet.path.write_bytes(base64.b64decode(result["content"]))
            Packet.objects.filter(pk=packet.pk).update(names=len(order.composer.named))


@receiver(purging)
def purge(district: District, **_: object) -> None:
    drop(Packet.objects.filter(district=district))
    if (folder := packet_folder(district.pk)).exists():
        shutil.rmtree(folder)


@receiver(post_delete, sender=Packet)
def delete_file(instance: Packet, **_: object) -> None:
    instance.path.unlink(missing_ok=True)
