from django.contrib.auth.decorators import login_not_required
from django.db import Error as DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from transfer_planner.base.jobs.health import broker_is_reachable, live_workers


@login_not_required
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    """Without a broker or a worker, pages work and runs wait, so only a `?strict` check fails for those."""
    try:
        workers = live_workers()
    except DatabaseError:
        workers = None
    broker = broker_is_reachable()
    status = "down" if workers is None else "ok" if workers and broker else "degraded"
    report = {
        "status": status,
        "database": "down" if workers is None else "ok",
        "broker": "ok" if broker else "down",
        "workers": workers,
    }
    passing = status == "ok" or (status == "degraded" and "strict" not in request.GET)
    return JsonResponse(report, status=200 if passing else 503)
