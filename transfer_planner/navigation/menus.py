"""One user's menus on one page."""

from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import F, Max, Q
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from transfer_planner.base.accounts.access import SignedInRequest
from transfer_planner.base.accounts.models import User
from transfer_planner.navigation import manual
from transfer_planner.navigation.sections import SCENARIOS, SECTIONS, TODAY, Tab, place_of
from transfer_planner.scenarios.district.models import Scenario

LAST_SCENARIO = "scenario"
SCENARIOS_OFFERED = 8


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    # The value of aria-current.
    current: str = ""


@dataclass(frozen=True)
class Menus:
    top: list[Link]
    section: str
    tabs: list[Link]
    # This tab in each of the other scenarios.
    switches: list[Link]
    help: Link


@dataclass(frozen=True)
class Offered:
    id: int
    name: str
    is_published: bool


def menus_for(request: SignedInRequest, shown: object) -> Menus:
    """`shown` is what the page calls its scenario. One query, or none for those who see no scenarios."""
    user, view = request.user, request.resolver_match.view_name if request.resolver_match else ""
    here, help_page = place_of(view) or (None, "")
    if here and here.in_scenario and isinstance(shown, Scenario) and shown.pk:
        request.last_scenario = str(shown.pk)  # type: ignore[attr-defined]
    scenarios = _scenarios(user, _last_used(request)) if user.can_read_district else []
    if view == "today:home":
        here = TODAY if any(scenario.is_published for scenario in scenarios) else SCENARIOS
        help_page = here.help

    def link(tab: Tab) -> Link:
        url = reverse(tab.view, args=[scenarios[0].id] if tab.in_scenario else [])
        return Link(tab.label, url, "page" if tab is here else "")

    own = {
        section.label: tabs
        for section in SECTIONS
        if (tabs := [tab for tab in section.tabs if user.can(tab.who) and (scenarios or not tab.in_scenario)])
    }
    section = next((label for label, tabs in own.items() if here in tabs), "")
    if len(own) == 1:  # An office, a driver or an aide needs only one row.
        top, section = [link(tab) for tabs in own.values() for tab in tabs], ""
    else:
        top = [
            Link(label, link(tabs[0]).url, "true" if label == section else "") for label, tabs in own.items()
        ]
    switches = (
        [Link(other.name, reverse(here.view, args=[other.id])) for other in scenarios[1:]]
        if here and here.in_scenario
        else []
    )
    help_link = Link("Help", manual.url_of(help_page), "true" if view.startswith("help:") else "")
    return Menus(top, section, [link(tab) for tab in own.get(section, [])], switches, help_link)


def _last_used(request: HttpRequest) -> int:
    remembered = getattr(request, "last_scenario", request.COOKIES.get(LAST_SCENARIO, ""))
    return int(remembered) if remembered.isdecimal() and len(remembered) < 19 else 0


def _scenarios(user: User, last_used: int) -> list[Offered]:
    """The one last used comes first, then those published, and then those changed most lately."""
    rows = (
        Scenario.objects.visible_to(user)
        .values("pk", "name")
        .annotate(version=Max("publications__number"), used=Q(pk=last_used))
        .order_by("-used", F("version").desc(nulls_last=True), "-changed_at")
    )
    return [Offered(row["pk"], row["name"], bool(row["version"])) for row in rows[:SCENARIOS_OFFERED]]


def remember_scenario(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """In a cookie, since saving the session would make a reader wait for whoever is writing."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        viewed = getattr(request, "last_scenario", None)
        if viewed and viewed != request.COOKIES.get(LAST_SCENARIO):
            response.set_cookie(
                LAST_SCENARIO, viewed, secure=request.is_secure(), httponly=True, samesite="Lax"
            )
        return response

    return middleware
