"""Whose job runs next. Districts take turns, so that one's long queue cannot hold up another."""

from django.db.models import Count, F, Max, Min, Q

from transfer_planner.base.jobs.models import Job


def next_in_turn() -> int | None:
    """The oldest waiting job of the district with the fewest running, and then the longest since a start."""
    waiting = Q(state=Job.State.QUEUED)
    return (
        Job.objects.filter(district__in=Job.objects.filter(waiting).values("district"))
        .values("district")
        .annotate(
            running=Count("pk", filter=Q(state=Job.State.RUNNING)),
            last_start=Max("started_at"),
            oldest=Min("pk", filter=waiting),
        )
        .order_by("running", F("last_start").asc(nulls_first=True), "oldest")
        .values_list("oldest", flat=True)
        .first()
    )
