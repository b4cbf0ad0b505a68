from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from transfer_planner.base.accounts import access
from transfer_planner.base.core.forms import posted
from transfer_planner.scenarios.district.models import Scenario
from transfer_planner.year.children import directory, office, privacy, trips
from transfer_planner.year.children.days import day_of
from transfer_planner.year.children.forms import OfficeForm, SearchForm
from transfer_planner.year.children.purge import latest_purge
from transfer_planner.year.children.year_end import usual_scenario

CHILDREN_PER_PAGE = 50
reads_or_searches = require_http_methods(["GET", "HEAD", "POST"])


@access.open_to_offices
@access.names_required
@reads_or_searches
@never_cache
def index(request: access.SignedInRequest) -> HttpResponse:
    return _roll(request, usual_scenario(request.user) if request.user.can_plan else None)


@access.planner_required
@reads_or_searches
@never_cache
def in_scenario(request: access.SignedInRequest, scenario_id: int) -> HttpResponse:
    """The same list, whose changes go to this scenario's counts."""
    return _roll(request, access.visible_or_404(request, Scenario, pk=scenario_id))


def _roll(request: access.SignedInRequest, scenario: Scenario | None) -> HttpResponse:
    # A search is posted, which keeps its words out of addresses.
    form = SearchForm(posted(request), initial={"date": timezone.localdate()})
    query, day = form.cleaned_data["query"] if form.is_valid() else "", form.day()
    matches = trips.search(request.user, query)
    if query and len(matches) == 1 and "open" in request.POST:
        return redirect("cards:card", matches[0])
    page = Paginator(matches, CHILDREN_PER_PAGE).get_page(request.POST.get("page"))
    found, names = (
        trips.trips_of(request.user, list(page), day),
        directory.school_names(request.user.district_id),
    )
    rows = []
    for (child, *later), own in (found[pk] for pk in page):
        moves = [
            (span.since, names.get(span.attending)) for span in later if span.attending != child.attending
        ]
        rows.append((child, [names.get(key, key) for key in child.pair], moves[:1], own))
    privacy.record(
        request.user, (row[0] for row in rows), "Search for a child" if query else "List of children"
    )
    context = {"form": form, "query": query, "day": day, "page": page, "rows": rows, "scenario": scenario}
    purge = latest_purge(request.user) if request.user.can_administer else None
    return render(request, "children/index.html", context | {"purge": purge, "has_own_search": True})


@access.open_to_offices
@require_safe
@never_cache
def school_day(request: access.SignedInRequest) -> HttpResponse:
    schools = office.schools_for(request.user)
    school = request.GET.get("school", next(iter(schools), None))
    if school is None:
        return render(request, "children/office.html")
    if school not in schools:
        raise Http404
    form = OfficeForm({"school": school, "date": request.GET.get("date") or timezone.localdate()})
    if len(schools) > 1:
        form.offer(schools)
    day = day_of(request.user.district_id, form.day(), school=school, user=request.user)
    context = {
        "form": form,
        "school": schools[school],
        "key": school,
        "day": day.date,
        "is_today": day.date == timezone.localdate(),
        "closed": day.closed,
        "service": day.service,
        "boards": office.boards_of(request.user, day, school),
    }
    return render(request, "children/office.html", context)
