import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from tests.support.children import NAMES, named
from tests.support.forms import form_in
from tests.support.routes import declarations
from tests.support.scenarios import three_schools
from tests.web.conftest import signed_in
from transfer_planner.base.accounts.models import User
from transfer_planner.navigation.menus import menus_for
from transfer_planner.navigation.sections import SECTIONS
from transfer_planner.year.publishing.versions import publish

EVERY_SECTION = ["Today", "Planning", "Children", "District data", "Settings"]


def row(response, label):
    """The addresses of a row of links, by their words."""
    links = re.search(f'<nav[^>]* aria-label="{label}">(.*?)</nav>', response.text, re.DOTALL)[1]
    return {words: url for url, words in re.findall(r'<a href="([^"]+)"[^>]*>([^<]+)</a>', links)}


def marked(response):
    return re.findall(r'aria-current="(?:page|true)">([^<]+)', response.text.partition("</header>")[0])


@pytest.mark.parametrize(
    ("role", "top", "help_page"),
    [
        ("viewer", EVERY_SECTION, "guide"),
        ("office", ["Children", "By school", "Riders"], "children#a-schools-day"),
        ("driver", ["Riders"], "riders"),
    ],
)
def test_each_role_has_its_own_links_and_help(make_user, scenario, role, top, help_page):
    user = make_user(role)
    User.objects.filter(pk=user.pk).update(school_key="ash" * (role == "office"), driver_name="Lee")
    client = signed_in(user)
    home = client.get("/", follow=True)
    assert list(row(home, "Main")) == top
    assert row(home, "Help and account")["Help"] == f"/help/using/{help_page}"
    assert ("Find a child" in home.text) == (role == "office")


def test_a_tab_is_offered_to_exactly_those_whom_its_route_lets_in():
    routes = {name: route for app in declarations().values() for name, route in app.ROUTES.items()}
    for tab in (tab for section in SECTIONS for tab in section.tabs):
        route, ranks = routes[tab.view], ["viewer", "planner", "admin"]
        let_in = (
            ranks[ranks.index(route.read) :] + ["office"] * route.office + ["driver", "aide"] * route.crew
        )
        offered = [role for role in (*ranks, "office", "driver", "aide") if User(role=role).can(tab.who)]
        # The others reach their account by their name, and so need no Settings.
        assert offered == (ranks if tab.view == "accounts:account" else let_in), tab.label


def test_the_menus_keep_to_the_scenario_last_viewed_or_else_the_published_one(
    as_planner, as_outsider, planner, scenario, plan, make_scenario
):
    def schools_of(scenario):
        return reverse("district:schools", args=[scenario.pk])

    def offered(client):
        return row(client.get(reverse("calendar:index")), "Main")["District data"]

    other = make_scenario(three_schools(name="Next year"))
    assert (offered(as_planner), marked(as_planner.get("/"))) == (
        schools_of(other),
        ["Planning", "Scenarios"],
    )
    publish(planner, morning=plan, afternoon=None, effective_from=timezone.localdate())
    assert (offered(as_planner), marked(as_planner.get("/"))) == (
        schools_of(scenario),
        ["Today", "At a glance"],
    )

    grid = as_planner.get(reverse("district:grid", args=[other.pk]))
    assert marked(grid) == ["District data", "Schools"]
    assert f'<a href="{schools_of(scenario)}">Three schools</a>' in grid.text
    as_planner.get(reverse("children:index"))  # It names the published scenario, which is not viewing it.
    assert offered(as_planner) == schools_of(other)

    for cookie in other.pk, "9" * 30, "ash":
        as_outsider.cookies["scenario"] = cookie
        assert offered(as_outsider) == reverse("calendar:index")


def test_the_menus_cost_one_query(as_planner, scenario):
    request = as_planner.get(reverse("district:list")).wsgi_request
    with CaptureQueriesContext(connection) as queries:
        menus_for(request, None)
    assert len(queries) == 1


def test_the_box_opens_the_only_matchs_card_and_lists_several(as_planner, planner, scenario):
    first, second = (named(planner, scenario, name) for name in NAMES[:2])
    box = form_in(as_planner.get(reverse("calendar:index")), "query")

    one = box.send({"query": first.name, "open": "card"})
    several = box.send({"query": "e", "open": "card"})

    assert one["Location"] == reverse("cards:card", args=[first.pk])
    assert all(reverse("cards:card", args=[child.pk]) in several.text for child in (first, second))
