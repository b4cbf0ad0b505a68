"""The board paper for the synthetic town, where each trip is 5 miles, at $100 a bus and $2 a mile."""

import io
import math
import re

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from solver.inner import apply_edit, direct_plan, plan_from_routes
from tests.support.reports import pages_of
from tests.support.scenarios import school, three_schools
from transfer_planner.base.accounts.tokens import create_token
from transfer_planner.base.jobs.runner import run_job
from transfer_planner.plans.analyses.models import Point
from transfer_planner.plans.comparing.services import start_search
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.plans.workbench.baseline import save_routes
from transfer_planner.scenarios.district.documents import scenario_document
from transfer_planner.scenarios.district.storing import replace_scenario
from transfer_planner.year.reports import jobs, packets
from transfer_planner.year.reports.isolated import render_isolated
from transfer_planner.year.reports.models import Packet

WAYS = [["ash", "beech"], ["ash", "cherry"], ["dogwood", "ash", "beech", "cherry", "elm"]]
TWO_BUSES = [{"schools": ["ash", "beech", "cherry"]}, {"schools": ["dogwood", "elm"]}]
COSTS = {"depot": {"latitude": 35.2, "longitude": -94.4}, "driver_hourly_pay": 24, "paid_minimum_minutes": 90}


@pytest.fixture
def edit(planner, town):
    def change(**sections):
        town.refresh_from_db()
        replace_scenario(planner, town, scenario_document(town) | sections, seen_revision=town.revision)

    return change


@pytest.fixture
def existing(planner, town):
    """30 miles, where the plan has 15."""
    return save_routes(planner, town, "morning", [{"schools": way} for way in WAYS])


@pytest.fixture
def read(planner, client):
    headers = {"Authorization": f"Token {create_token(planner, 'A test')[1]}"}
    return lambda plan, **query: client.get(
        reverse("api:board", args=[plan.pk]), query, headers=headers
    ).json()


@pytest.fixture
def download(as_planner):
    return lambda plan, name, **query: (
        as_planner.get(reverse("reports:board_file", args=[plan.pk, name]), query).content
    )


def stored(snapshot, document):
    plan = new_plan(snapshot, document, allow_faults=True)
    plan.save()
    return plan


def lacks(paper):
    return {gap["lacks"] for gap in paper["gaps"]}


def calculate(book, sheet, address):
    """A spreadsheet's arithmetic, for the functions that the workbook uses. It reads no stored result."""
    cell = book[sheet][address]
    if cell.data_type != "f":
        return cell.value

    def cells(name, span):
        if ":" not in span:
            return calculate(book, name, span)
        found = book[name][span]
        return [
            calculate(book, name, (each[0] if isinstance(each, tuple) else each).coordinate) for each in found
        ]

    functions = {
        "cells": cells,
        "MAX": max,
        "SUM": sum,
        "IF": lambda test, yes, no: yes if test else no,
        "ROUND": lambda amount, places: math.floor(amount * 10**places + 0.5) / 10**places,
        "SUMIF": lambda keys, key, amounts: sum(
            n for each, n in zip(keys, amounts, strict=True) if each == key
        ),
    }
    python = re.sub(
        r"(?:(\w+)!)?\b([A-Z]\d+(?::[A-Z]\d+)?|[A-Z]:[A-Z])\b",
        lambda found: f"cells('{found[1] or sheet}', '{found[2]}')",
        cell.value[1:].replace("$", "").replace("=", "=="),
    )
    return eval(python, functions)


def test_finance_can_redo_the_headline_from_the_workbook(edit, make_plan, existing, download, read):
    edit(costs=COSTS, fleet={"cost_per_bus": 100, "cost_per_mile": 2, "cost_per_hub": 7})
    morning, afternoon = make_plan("morning"), make_plan("afternoon")
    content = download(morning, "board.xlsx", school_days=170)
    book, shown = (load_workbook(io.BytesIO(content), data_only=only) for only in (False, True))
    formulas = [
        (sheet.title, cell.coordinate)
        for sheet in book
        for row in sheet
        for cell in row
        if cell.data_type == "f"
    ]

    cash = 170 * 2 * ((30 - 15) * 2 - 7)
    assert calculate(book, "Summary", "B4") == cash
    assert (
        f"${cash:,} less than the existing routes"
        in pages_of(download(morning, "board.pdf", school_days=170))[0]
    )
    assert {sheet for sheet, _ in formulas} == {"Summary", "Costs", "Buses", "Aides"}
    assert [shown[sheet][at].value for sheet, at in formulas] == pytest.approx(
        [calculate(book, *each) for each in formulas]
    )
    assert "=1+1" in [cell.value for cell in book["Schools"]["A"]]

    book["Rates"]["C2"] = 3
    assert calculate(book, "Summary", "B4") == 170 * 2 * ((30 - 15) * 3 - 7)

    book["Rates"]["C2"], book["Summary"]["B3"] = 2, 0
    separately = read(morning, school_days=170, on_the_road="false")["facts"]
    assert calculate(book, "Summary", "B4") == separately["cash_saved"] != cash
    on_the_plans_pages = 170 * (morning.figures.dollars + afternoon.figures.dollars)
    assert separately["proposal"]["cash"] == pytest.approx(on_the_plans_pages, abs=5)


def test_mornings_are_never_a_year_and_the_page_offers_what_is_missing(
    town, make_plan, as_planner, as_viewer, download
):
    plan = make_plan("morning")
    address = reverse("reports:board", args=[plan.pk])
    page, paper = as_planner.get(address).text, " ".join(pages_of(download(plan, "board.pdf")))

    assert "$5,400 in cash over 180 mornings: the same as one direct bus for each pair" in paper
    assert paper.count("a year") == paper.count("not the cost of a year") == 1
    assert "Cash saved" not in paper + page
    assert "Plan the whole day" in page and "Enter the existing routes" in page
    assert "Plan the whole day" not in as_viewer.get(address).text


def test_a_stale_plan_is_compared_on_its_own_data(edit, make_plan, existing, read):
    plan, _ = make_plan("morning"), make_plan("afternoon")
    demand = [row | {"students": 20} for row in plan.snapshot.document["demand"]]
    edit(fleet={"cost_per_mile": 50}, demand=demand)
    make_plan("afternoon")

    paper = read(plan)

    assert (paper["facts"]["cash_saved"], paper["facts"]["children"]) == (180 * 2 * 15 * 2, 9)
    assert {"fresh", "afternoon_routes"} <= lacks(paper)


def test_with_no_prices_it_has_no_dollars(edit, make_plan, existing, download):
    edit(fleet={}, notes="Zoë is new\nThese children are synthetic. Ring Zoë's mother.")
    pages = pages_of(download(make_plan("morning"), "board.pdf"))

    assert "15.0 fewer miles each morning" in pages[0]
    assert not re.search(r"\$|Zoë", " ".join(pages))
    assert all(
        "Synthetic data" in page and f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1)
    )


def test_it_says_who_is_worse_off_and_does_not_recommend_stranding_them(make_plan, existing, read):
    plan, afternoon = make_plan("morning"), make_plan("afternoon")
    [pair] = [each for each in read(plan)["facts"]["pairs"] if each["worse_off"]]
    assert (pair["zoned"], pair["attended"], pair["worse_off"]) == ("Ash", "Cherry", 3)
    assert pair["why"] == "Ride 8 minutes longer; a change of bus"

    edited = apply_edit(plan.snapshot.document, afternoon.document, {"op": "remove_bus", "bus": "3"})
    paper = read(stored(plan.snapshot, edited))

    assert paper["recommendation"].startswith("This plan carries 5 of 9 children")
    assert paper["recommendation"].endswith("but 4 children miss the bus home.")
    assert (paper["facts"]["pairs"][0]["why"], paper["facts"]["schools"][0]["worse_off"]) == ("No ride", 4)


def test_the_other_half_and_the_options_come_from_the_search(planner, town, make_plan, read):
    search, snapshot, found = start_search(planner, town), current_snapshot(town), {}
    for period, analysis in search.analyses.items():
        ways = [
            way[:: 1 if period == "morning" else -1]
            for way in (["ash", "beech", "cherry"], ["dogwood", "elm"])
        ]
        best = plan_from_routes(snapshot.document, [{"schools": way} for way in ways], {"period": period})
        found[period] = (
            stored(snapshot, best),
            stored(snapshot, direct_plan(snapshot.document, {"period": period})),
        )
        for position, plan in enumerate(found[period]):
            Point.objects.create(analysis=analysis, position=position, value="mixed", facts={}, plan=plan)
    later = make_plan("afternoon")

    def plans(option):
        return [half["plan"] for half in option["halves"]]

    facts = read(found["morning"][0])["facts"]
    assert plans(facts["proposal"]) == [found["morning"][0].pk, found["afternoon"][0].pk]
    assert plans(read(found["morning"][0], other=later.pk)["facts"]["proposal"])[1] == later.pk
    assert read(later)["facts"]["alternatives"][0]["changing"] == 0
    assert read(later, options="none")["facts"]["alternatives"] == []


def test_a_published_paper_is_for_its_version_and_names_no_child(version, make_plan, fetch, read):
    make_plan("afternoon")
    pages = pages_of(fetch(version, "board.pdf"))

    assert "Published as version 1" in pages[0] and "Hường" not in " ".join(pages)
    assert read(version.morning)["facts"]["proposal"]["halves"][1]["plan"] == version.afternoon_id


def test_the_existing_routes_can_be_what_is_recommended(existing, read):
    assert read(existing)["recommendation"].startswith(
        "Keep the existing routes, which carry 9 children on 3 buses"
    )


def test_an_option_needs_no_more_buses_than_the_district_has(edit, town, read):
    edit(fleet={"cost_per_bus": 100, "buses": 2})
    snapshot = current_snapshot(town)
    plan = stored(snapshot, plan_from_routes(snapshot.document, TWO_BUSES))
    assert stored(snapshot, direct_plan(snapshot.document, {})).keeps_rules

    assert read(plan)["facts"]["alternatives"] == []


def test_existing_routes_for_other_schools_are_not_cut_short_in_silence(planner, town, edit, make_plan, read):
    plan = make_plan("morning")
    edit(schools=[*plan.snapshot.document["schools"], school("fir", 35.3, -94.3)], travel=None)
    save_routes(planner, town, "morning", [{"schools": ["ash", "beech", "cherry", "fir"]}])

    paper = read(plan)

    assert "stop at schools that this plan's data lacks" in str(paper["gaps"])
    assert "the existing routes (where 4 children have no ride)" in paper["recommendation"]
    assert "needs 2 more buses than the existing routes" in str(paper["cautions"])


def test_it_warns_where_the_comparison_is_priced_too_low(town, edit, read):
    travel = scenario_document(town)["travel"]
    travel["miles"][0][2] = travel["minutes"][0][2] = None
    edit(travel=travel, fleet={"vehicles": [{"id": name, "seats": 9, "cost_per_bus": 50} for name in "ab"]})
    snapshot = current_snapshot(town)

    cautions = read(stored(snapshot, plan_from_routes(snapshot.document, TWO_BUSES)))["cautions"]

    assert "1 trip on roads that buses may not use" in cautions[0]
    assert "priced on other terms: $0 a bus" in cautions[1]


def test_lateness_is_in_the_recommendation(make_plan, read):
    plan, late = make_plan("morning"), {"op": "set_departure", "bus": "1", "stop": 0, "time": "09:20"}
    edited = stored(plan.snapshot, apply_edit(plan.snapshot.document, plan.document, late))

    assert read(edited)["recommendation"].endswith("but 5 children are late for class.")


def test_a_large_paper_is_made_in_a_job_with_its_assumptions(make_plan, as_planner, download, monkeypatch):
    monkeypatch.setattr(packets, "MOST_CHILDREN_AT_ONCE", 8)
    monkeypatch.setattr(jobs, "run_isolated", lambda _, __, request, **___: render_isolated(request, None))
    plan, _ = make_plan("morning"), make_plan("afternoon")
    for school_days in (170, 170, 100):
        assert download(plan, "board.xlsx", school_days=school_days, other="none") == b""
    packet, _ = Packet.objects.order_by("pk")

    run_job(packet.job_id)

    book = load_workbook(io.BytesIO(as_planner.get(reverse("reports:packet_file", args=[packet.pk])).content))
    assert book["Costs"]["A1"].value == "Dollars over 170 mornings"


def test_a_wrong_assumption_is_refused_by_name(make_plan, download, read):
    plan = make_plan("morning")

    assert b"needs correcting" in download(plan, "board.pdf", school_days=0)
    make_plan("afternoon")
    assert b"in cash a year" in download(plan, "board.pdf", other="gone")
    assert "other" in str(read(plan, other=plan.pk)["error"])


def test_a_large_district_with_long_names_keeps_to_four_pages(make_scenario, download):
    schools = [
        school(f"s{n}", 35 + n / 100, -94 + n % 7 / 50, dismissal="15:00", due_back="15:01")
        for n in range(40)
    ]
    schools = [each | {"name": f"{'Школа имени Ломоносова ' * 4}{n}"} for n, each in enumerate(schools)]
    demand = [{"from": f"s{n}", "to": f"s{n + 1}", "students": 2} for n in range(39)]
    snapshot = current_snapshot(
        make_scenario(three_schools(schools=schools, demand=demand, travel=None, costs=COSTS))
    )
    plans = [
        stored(snapshot, direct_plan(snapshot.document, {"period": each}))
        for each in ("morning", "afternoon")
    ]

    pages = pages_of(download(plans[0], "board.pdf"))

    assert len(pages) == 4 and "NOT READY FOR A VOTE" in pages[0]
    assert "most affected of 40 schools. The workbook has them all" in " ".join(pages)
    assert load_workbook(io.BytesIO(download(plans[0], "board.xlsx")))["Schools"].max_row == 41
