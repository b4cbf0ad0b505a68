"""From publishing Fort Smith to the paper for three new children."""

import re

from solver.model.units import parse_clock
from tests.support import publishing, reports
from tests.support.application import started
from tests.support.children import NAMES
from transfer_planner.base.core.templatetags.wording import clock

USUAL = ("Usual day", "morning")


def open_fort_smith_with_room(director):
    """One bus could seat everyone, so the new children fit whatever routes a short search finds."""
    director.open_example("Fort Smith")
    scenario = director.download("Download scenario")
    scenario["fleet"]["seats"] = sum(row["students"] for row in scenario["demand"]) + len(NAMES)
    director.upload(scenario)


def solve(director, period):
    director.follow("Plans")
    director.page.get_by_text("More options").click()
    director.page.get_by_label("Time of day").select_option(period)
    director.fill({"Seconds to search": 1})
    director.press("Find this plan")
    director.wait_for_result()
    return director.download("Download plan")


def buses_carrying(plan, origin, destination):
    [journey] = [one for one in plan["journeys"] if (one["from"], one["to"]) == (origin, destination)]
    buses = {bus["id"]: bus for bus in plan["buses"]}
    return [buses[leg["bus"]] for leg in journey["legs"]]


def check_drivers_sheets(pdf, days):
    """Only the buses that carry the new children have a sheet, and each keeps the times that it had."""
    _, *parts = re.split(r"Bus (\d+) ([A-Za-z, ]+) Driver:", " ".join(reports.pages_of(pdf)))
    sheets = {(bus, day): text for bus, day, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True)}
    assert set(sheets) == {(bus["id"], day) for day, (buses, _) in days.items() for bus in buses}
    for day, (buses, shift) in days.items():
        for bus in buses:
            for stop in bus["stops"][:-1]:
                seconds = parse_clock(stop["depart"]) + shift * 60
                assert clock(seconds).replace("\N{NO-BREAK SPACE}", " ") in sheets[bus["id"], day]


def test_three_new_children_need_only_a_few_new_sheets(visit, tmp_path):
    # A district has one set of published routes, so this needs a district of its own.
    with started(tmp_path) as application, visit(application) as director:
        director.create_account()
        open_fort_smith_with_room(director)
        afternoon, morning = solve(director, "afternoon"), solve(director, "morning")
        director.follow("Try a delay")
        director.sees("Tightest connections")
        director.page.go_back()
        publishing.publish(director)
        publishing.add_day_type(director, "Early release")

        director.follow("Today")
        director.follow("Coming weeks")
        director.follow("Published routes")
        director.follow("Add a child")
        for number, name in enumerate(NAMES):
            if number:
                director.press("Add another child")
            for label, text in ("Name", name), ("Student ID", f"N{number}"):
                director.page.get_by_label(label, exact=True).nth(number).fill(text)
            for label, school in ("Zoned school", "Beard"), ("Attending school", "Cook"):
                director.page.get_by_label(label).nth(number).select_option(label=school)
        director.check_accessibility()
        director.press("Save")
        director.sees("Keep the routes: 0 children affected.")
        director.check_accessibility()
        director.sees("Published as version 2")
        files = reports.download_affected(director)
        director.follow("Everything")
        tables = reports.tables_of(reports.save(director, "Workbook"))

    there, back = buses_carrying(morning, "beard", "cook"), buses_carrying(afternoon, "cook", "beard")
    days = {"Morning": (there, 0), "Afternoon": (back, 0), "Early release, afternoon": (back, -90)}
    check_drivers_sheets(files["drivers.pdf"], days)
    letters = reports.pages_of(files["letters.pdf"])
    assert sorted(name for letter in letters for name in NAMES if name in letter) == sorted(NAMES)
    assert len(letters) == len(NAMES)
    for paper in ("tags.pdf", "rosters.pdf"):
        assert all(name in " ".join(reports.pages_of(files[paper])) for name in NAMES)
    assert {row["Name"] for row in tables["Children"]} == set(NAMES)
    mornings = [row for row in tables["Journeys"] if (row["Day"], row["Period"]) == USUAL]
    assert sum(row["Children"] for row in mornings) == morning["totals"]["students"] + len(NAMES)
