"""What the maps fetch after their page has loaded."""

from django.http import Http404, HttpResponse, JsonResponse
from django.views.decorators.http import require_safe

from transfer_planner.base.accounts.access import SignedInRequest, visible_or_404
from transfer_planner.plans.planning.drawing import routes_on_streets
from transfer_planner.plans.planning.models import Plan
from transfer_planner.plans.planning.playback import playback
from transfer_planner.plans.planning.selection import select
from transfer_planner.scenarios.travel.graphs import background_roads


@require_safe
def streets(request: SignedInRequest, plan_id: int) -> HttpResponse:
    """Polled by static/planning/streets.js while a job traces the plan."""
    plan = visible_or_404(request, Plan, pk=plan_id)
    if not plan.has_routes:
        raise Http404
    routes, note = routes_on_streets(plan, request.user, request.GET)
    if note.poll:
        return JsonResponse(note._asdict())
    names = [[stop.via for stop in bus.stops] for bus in routes.buses]
    return JsonResponse(
        note._asdict() | {"lines": routes.lines(), "hubs": routes.hub_indexes(), "via": names}
    )


@require_safe
def play(request: SignedInRequest, plan_id: int) -> HttpResponse:
    """For static/planning/playback.js, which sends the query of its page."""
    plan = visible_or_404(request, Plan, pk=plan_id)
    if not plan.has_routes:
        raise Http404
    return JsonResponse(playback(plan.snapshot.document, plan.document, select(plan.document, request.GET)))


@require_safe
def background(request: SignedInRequest) -> HttpResponse:
    """The main roads of the district's extract, for a map that gets no tiles."""
    return JsonResponse({"roads": background_roads(request.user.district_id)})
