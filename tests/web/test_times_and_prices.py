"""A typed time means the same at every entrance, and times and prices read the same on every page."""

import io
import json
import re
from datetime import time

import pytest
from django.urls import reverse
from django.utils.html import strip_tags
from openpyxl import load_workbook

from solver.inner import spoken_clock, spoken_dollars
from tests.support.scenarios import three_schools, three_schools_plan
from tests.web.test_access import APPS, Walk
from transfer_planner.advice.special_needs.forms import SchoolForm as SpecialSchoolForm
from transfer_planner.base.core.templatetags.wording import clock, rate
from transfer_planner.cli.main import build_parser, main
from transfer_planner.papers.spreadsheets import comma_separated, xlsx
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.plans.planning.wording import limits
from transfer_planner.plans.workbench.edit_forms import read_edit
from transfer_planner.plans.workbench.forms import RouteForm
from transfer_planner.scenarios.addresses.forms import AddressForm
from transfer_planner.scenarios.district.forms import SchoolForm
from transfer_planner.sheets import clocks
from transfer_planner.year.publishing.forms import DayTypeForm

RAW_TIME = re.compile(r"(?<![\d:])(?:(?:0\d|1[3-9]|2\d):\d\d|\d\d?:\d\d(?::\d\d)?(?![\d:]|\s[AP]M))")
BAD_PRICE = re.compile(r"\$(?:-|\d{4}|[\d,]+\.(?:\d|\d{5,})(?!\d))")


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("due_back", "5:10", "17:10"),
        ("due_back", "610", "18:10"),
        ("due_back", "3.30 p.m.", "15:30"),
        ("due_back", "16:01:24", "16:01:24"),
        ("start", "6:55", "06:55"),
        ("start", "1:05", "13:05"),
        ("start", "noon", "12:00"),
    ],
)
def test_every_entrance_reads_a_time_alike(as_planner, make_scenario, tmp_path, name, typed, meant):
    times = {"ready": "06:00", "start": "08:00", "dismissal": "15:00", "due_back": "15:20"}
    document = three_schools()
    document["schools"][0] |= times
    scenario, afternoon = make_scenario(document), name == "due_back"
    school = scenario.schools.get(name="Ash")

    edit = {"row": school.pk, "column": name, "was": clocks.spoken(times[name]), "now": typed}
    as_planner.post(reverse("district:save_grid", args=[scenario.pk]), {"edits": json.dumps([edit])})
    school.refresh_from_db()

    sheet, output = tmp_path / "schools.csv", tmp_path / "scenario.json"
    cells = ",".join((times | {name: typed}).values())
    sheet.write_text(f"Name,Lat,Lon,Ready,Bell,Dismissal,Due back\nAsh,35.3,-94.4,{cells}\n")
    assert main(["import", "--schools", str(sheet), "--output", str(output)]) == 0

    fields = {
        "school": SchoolForm().fields[name],
        "day type": DayTypeForm(None, {"ash": "Ash"}, None).fields[f"{name}-ash"],
        "today's routes": RouteForm(names=None, vehicles={}, afternoon=afternoon).fields["depart"],
    }
    read = {
        "grid": getattr(school, name),
        "sheet": json.loads(output.read_text())["schools"][0][name],
        "editor": read_edit({"op": "set_time", "time": typed}, "afternoon" if afternoon else "morning")[
            "time"
        ],
    }
    if not afternoon:
        fields |= {"address": AddressForm.base_fields[name], "special": SpecialSchoolForm.base_fields[name]}
        read["flag"] = build_parser().parse_args(["import", "--schools", "x", "--start", typed]).start
    read |= {entrance: field.clean(typed) for entrance, field in fields.items()}
    assert {key: time.fromisoformat(str(value)) for key, value in read.items()} == dict.fromkeys(
        read, time.fromisoformat(meant)
    )


def test_a_time_from_the_picker_is_kept_as_picked(db):
    assert SchoolForm().fields["due_back"].clean("05:10") == time(5, 10)


@pytest.mark.parametrize("afternoon", [False, True])
def test_a_time_as_shown_reads_back(afternoon):
    for seconds in range(1, 24 * 3600, 599):
        value = clocks.read(spoken_clock(seconds), afternoon=afternoon)
        assert value.hour * 3600 + value.minute * 60 + value.second == seconds


def test_how_times_and_prices_read():
    assert {clock(value) for value in (57684, "16:01:24", time(16, 1))} == {"4:01\N{NO-BREAK SPACE}PM"}
    assert spoken_clock(25 * 3600) == "1:00 AM, 1 day later"
    assert [spoken_dollars(amount) for amount in (1234.5, -4.5, -0.001)] == ["$1,234.50", "-$4.50", "$0.00"]
    assert [rate(amount) for amount in (120.0, 4.5, 0.655)] == ["$120", "$4.50", "$0.655"]
    assert limits({"fleet": {"cost_per_mile": 4.5}}) == ["$4.50 a mile"]


def badly_shown(html):
    text = strip_tags(
        re.sub(r"<(script|textarea|code|pre)\b.*?</\1>", "", html, flags=re.S).replace("<", " <")
    )
    return RAW_TIME.findall(text) + BAD_PRICE.findall(text)


def test_the_check_tells_good_from_bad():
    assert all(map(badly_shown, ("16:01:24", "at 7:45.", "07:45 AM", "$4.5 a mile", "$-3.00", "$1200")))
    assert not badly_shown("<td>4:01 PM</td><td>12:00:30 PM</td> $4.50, $1,200. -$3.00")


@pytest.mark.parametrize("app", [app for app in APPS if "api" not in app])
def test_no_page_shows_a_raw_time_or_price(request, app, scenario, staff):
    walk = Walk(APPS[app], request.getfixturevalue)
    for name, route in walk.routes.items():
        if route.read in staff:
            response = walk.ask(staff[route.read], name, "GET")
            if "text/html" in response.get("Content-Type", ""):
                assert not badly_shown(response.text), name


def test_a_plans_faults_and_prices_read_like_the_rest(as_planner, make_scenario):
    document, routes = three_schools(), three_schools_plan()
    document["schools"][0] |= {"ready": "16:01:24", "start": "16:30"}
    routes["options"]["fleet"] = {"cost_per_mile": 4.5}
    plan = new_plan(current_snapshot(make_scenario(document)), routes, seed=0, allow_faults=True)
    plan.save()
    page = as_planner.get(plan.get_absolute_url()).text
    assert "4:01:24 PM" in page and "$4.50 a mile" in page
    assert not badly_shown(page)


def test_a_heading_stays_text_too():
    grid = {"name": "Trips", "head": ["=1+1"], "rows": [["=2+2"]], "clocks": []}
    cells = load_workbook(io.BytesIO(xlsx([grid], "Trips"))).active["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), ("=2+2", "s")]
    assert comma_separated(grid).decode("utf-8-sig").split() == ["'=1+1", "'=2+2"]
