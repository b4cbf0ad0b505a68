import sys

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.views import defaults
from django.views.decorators.cache import never_cache

from transfer_planner.base.core.data_folder import has_room
from transfer_planner.base.jobs.health import broker_is_reachable, live_workers


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """While the database takes writes, pages work, so only a `?strict` check fails for anything else."""
    room, broker = has_room(settings.DATA_DIR), broker_is_reachable()
    try:
        workers = live_workers()
        database = room if connection.vendor == "sqlite" else _postgres_takes_writes()
    except DatabaseError:
        workers, database = None, False
    status = "down" if not database else "ok" if workers and broker and room else "degraded"
    report = {
        "status": status,
        "database": "ok" if database else "down",
        "disk": "ok" if room else "full",
        "broker": "ok" if broker else "down",
        "workers": workers,
    }
    passing = status == "ok" or (status == "degraded" and "strict" not in request.GET)
    return JsonResponse(report, status=200 if passing else 503)


def server_error(request: HttpRequest) -> HttpResponse:
    if has_room(settings.DATA_DIR) and not _is_disk_full(sys.exception()):
        return defaults.server_error(request)
    return HttpResponse(render_to_string("507.html"), status=507)


def _is_disk_full(error: BaseException | None) -> bool:
    """By the database's own word, as its disk may not be ours."""
    cause = error and error.__cause__
    return getattr(cause, "pgcode", "") == "53100" or getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL"


def _postgres_takes_writes() -> bool:
    """Hosts make a database read-only when its disk fills. A standby is read-only too."""
    with connection.cursor() as cursor:
        cursor.execute("SHOW transaction_read_only")
        return bool(cursor.fetchone() == ("off",))
