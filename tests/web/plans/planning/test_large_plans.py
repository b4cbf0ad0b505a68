"""Pages of a district too large to show whole. The limits are lowered, so that a small one will do."""

import re
from collections import Counter
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from solver.inner import plan_from_routes
from tests.support.scenarios import school
from transfer_planner.advice.placement.views import children
from transfer_planner.base.core.templatetags import paging
from transfer_planner.plans.planning import selection
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.plans.workbench.baseline import save_routes


def district(size):
    """Each school sends a child to the next, and has a seat for one to return to."""
    grades = {"K": {"capacity": 20, "enrolled": 10}}
    schools = [school(f"s{at}", 35 + at / 1000, grades=grades) for at in range(size)]
    demand = [{"from": f"s{at}", "to": f"s{at + 1}", "students": 1, "grade": "K"} for at in range(size - 1)]
    table = [[1] * size] * size
    return {
        "name": "Synthetic",
        "schools": schools,
        "demand": demand,
        "travel": {"miles": table, "minutes": table},
    }


def routes_of(size):
    return [{"id": f"b{at}", "schools": [f"s{at}", f"s{at + 1}"]} for at in range(size - 1)]


@pytest.fixture
def make_plan(make_scenario):
    def make(size, routes=None):
        snapshot = current_snapshot(make_scenario(district(size)))
        document = plan_from_routes(snapshot.document, routes or routes_of(size))
        plan = new_plan(snapshot, document | {"least_buses": size - 2}, allow_faults=True)
        plan.save()
        return plan

    return make


@pytest.fixture
def large(make_plan, monkeypatch):
    monkeypatch.setattr(selection, "MOST_ROWS_WHOLE", 10)
    monkeypatch.setattr(selection, "ROWS_A_PAGE", 9)
    return make_plan(9)


def every_page(client, url, label):
    """Follows the Next link of one list."""
    pages = [client.get(url).text]
    while links := re.search(
        rf'aria-label="{label}">(?:(?!</nav>).)*href="([^"#]*)[^"]*">Next', pages[-1], re.S
    ):
        pages.append(client.get(url.partition("?")[0] + unescape(links[1])).text)
    return pages


def buses_on(page):
    return re.findall(r'data-bus="(\w+)"', page)


def test_every_bus_and_journey_is_on_exactly_one_page(large, as_viewer):
    pages = every_page(as_viewer, large.get_absolute_url(), "Pages of buses")
    assert [buses_on(page) for page in pages] == [["b0", "b1", "b2"], ["b3", "b4", "b5"], ["b6", "b7"]]
    journeys = Counter(re.findall(r">(S\d to S\d)</a>", "".join(pages)))
    assert journeys == {f"S{at} to S{at + 1}": 1 for at in range(8)}
    assert [page.count('"LineString"') for page in pages] == [3, 3, 2]
    assert "Showing 2 of the 8 buses." in pages[-1] and "can use fewer than 7 buses" in pages[-1]


@pytest.mark.parametrize(
    ("query", "buses"),
    [
        ({"school": "s4"}, ["b3", "b4"]),
        ({"bus": "b7", "page": "x"}, ["b7"]),
        ({"from": "s5", "to": "s6"}, ["b5"]),
        ({"school": "s4", "bus": "b7"}, []),
        ({"school": "<gone>"}, []),
    ],
)
def test_buses_are_found_by_school_number_or_journey(large, as_viewer, query, buses):
    page = as_viewer.get(large.get_absolute_url(), query).text
    assert (buses_on(page), "No bus matches." in page) == (buses, not buses)
    streets = as_viewer.get(reverse("planning:streets", args=[large.pk]), query).json()
    assert len(streets["lines"]) == len(streets["via"]) == len(buses)


def test_a_journey_with_a_change_is_listed_once_and_found_with_both_its_buses(monkeypatch):
    monkeypatch.setattr(selection, "MOST_ROWS_WHOLE", 0)
    monkeypatch.setattr(selection, "ROWS_A_PAGE", 3)
    buses = [{"id": bus, "stops": [{"school": site} for site in bus]} for bus in ("ah", "hb")]
    plan = {"buses": buses, "journeys": [{"from": "a", "to": "b", "legs": [{"bus": "ah"}, {"bus": "hb"}]}]}
    assert [selection.select(plan, {"page": page}).journeys for page in (1, 2)] == [[0], []]
    assert selection.select(plan, {"bus": "hb"}).journeys == [0]
    assert selection.select(plan, {"from": "a", "to": "b"}).found == 2


def test_compare_turns_both_plans_together(large, make_plan, as_viewer):
    query = {"a": large.pk, "b": make_plan(3).pk}
    url = reverse("comparing:compare", args=[large.snapshot.scenario_id], query=query)
    assert buses_on(every_page(as_viewer, url, "Pages of buses")[-1]) == ["b6", "b7", "b0", "b1"]


def test_the_editor_draws_one_bus_and_offers_them_all(large, as_planner):
    page = as_planner.get(reverse("workbench:edit", args=[large.pk]), {"bus": "b6", "group": 6})
    assert [bus.id for bus in page.context["editor"].routes.buses] == ["b6"]
    assert "Stops of bus b6" in page.text and page.text.count('name="locked"') == 8
    assert page.text.count(">Bus b0</option>") == 2


def test_every_fault_can_be_reached(make_plan, as_viewer, monkeypatch):
    monkeypatch.setattr(paging, "ROWS_A_PAGE", 3)
    pages = every_page(as_viewer, make_plan(9, routes_of(2)).get_absolute_url(), "Pages of faults")
    lists = [re.search(r"found 7 faults:.*?</ul>", page, re.S)[0] for page in pages]
    assert [each.count("<li>") for each in lists] == [3, 3, 1]


def test_who_can_return_is_paged_and_searched(make_scenario, as_planner, monkeypatch):
    monkeypatch.setattr(children, "OPENINGS_A_PAGE", 3)
    url = reverse("placement:returns", args=[make_scenario(district(6)).pk])
    pages = [*every_page(as_planner, url, "Pages"), as_planner.get(url, {"school": "s3"}).text]
    found = [re.findall(r"<h2>(S\d), grade", page) for page in pages]
    assert found == [["S0", "S1", "S2"], ["S3", "S4"], ["S3"]]


def test_no_page_asks_more_queries_of_a_larger_district(make_plan, planner, as_planner):
    tabs = (
        *("planning:overview", "workbench:todays_routes", "analyses:index", "travel:index", "remedies:index"),
        *("district:schools", "district:grid", "district:map", "district:transfers", "district:matrix"),
        *("placement:index", "placement:returns", "placement:rules"),
    )

    def queries(size):
        plan, counts = make_plan(size), {}
        scenario = plan.snapshot.scenario
        save_routes(planner, scenario, "morning", routes_of(size))
        urls = {tab: reverse(tab, args=[scenario.pk]) for tab in tabs}
        urls |= {page: reverse(page, args=[plan.pk]) for page in ("planning:plan", "workbench:edit")}
        urls["compare"] = reverse("comparing:compare", args=[scenario.pk], query={"a": plan.pk, "b": plan.pk})
        for name, url in urls.items():
            with CaptureQueriesContext(connection) as asked:
                assert as_planner.get(url).status_code == 200
            counts[name] = len(asked)
        return counts

    small = queries(3)
    assert queries(12) == small
    assert max(small.values()) <= 35
