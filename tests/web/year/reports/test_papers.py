import csv
import io
from datetime import date, time

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from tests.support.children import named
from tests.support.reports import pages_of, reads, tables_of, unzipped
from transfer_planner.base.core.maps import pack
from transfer_planner.papers import parts
from transfer_planner.plans.planning.models import PlanStreets
from transfer_planner.year.publishing.day_types import save_day_type
from transfer_planner.year.reports.catalogue import ENTRIES
from transfer_planner.year.reports.isolated import render


def printed(*blocks):
    sheet = {"title": "Title", "subtitle": "", "blocks": list(blocks)}
    return render([{"name": "a.pdf", "title": "", "footer": "", "sheets": [sheet]}], zipped=False)


def test_one_download_has_everything_and_it_agrees_with_the_plan(version, fetch):
    route = {"shape": pack([(35.3, -94.4), (35.32, -94.4), (35.32, -94.366667)]), "streets": ["Oak Avenue"]}
    PlanStreets.objects.create(
        plan=version.morning, legs={"35.300000 -94.400000 35.320000 -94.366667": route}
    )

    files = unzipped(fetch(version, "everything.zip"))

    assert list(files) == list(ENTRIES)
    drivers = pages_of(files["drivers.pdf"])
    assert len(drivers) == 6
    assert "Bus 41 Morning Driver: Renée Oak · 5 children · 5.0 miles" in drivers[0]
    assert "1 Ash 7:30 AM 2 for Beech 3 for Cherry 5 in all 5 Drive 5.0 miles via Oak Avenue" in drivers[0]
    assert "2 Beech 7:35 AM 2 for this school 3 to bus 2" in drivers[0]
    assert "3 for Cherry from bus 41" in drivers[1]
    assert "Muñoz {nb} **Elm**" in drivers[2]
    assert "41 7:35 AM 2 7:38 AM Cherry 3" in pages_of(files["hubs.pdf"])[0]
    rosters = [page for page in pages_of(files["rosters.pdf"]) if "Morning" in page and "Hường 2" in page]
    assert "Leave on bus 41 at 7:30 AM: 5 children" in rosters[0]
    assert "Change from bus 41 to bus 2, which leaves at 7:38 AM: 3 children" in rosters[1]
    assert "Arrive on bus 2 at 7:43 AM: 3 children" in rosters[2]
    tags = " ".join(pages_of(files["tags.pdf"]))
    assert tags.count("Attends") == 9
    assert (
        "Hường Grade 2 · Attends Cherry Morning Bus 41 On 7:30 AM · Ash Off 7:35 AM · Beech "
        "Then change to Bus 2 On 7:38 AM · Beech Off 7:43 AM · Cherry "
        "Afternoon Bus 2 On 3:00 PM · Cherry Off 3:05 PM · Beech Then change to Bus 1 On 3:08 PM"
    ) in tags
    spanish, fallback, *unnamed = pages_of(files["letters.pdf"])
    assert "familia de Nguyễn Thị Hường: A partir del 18 de agosto de 2098" in spanish
    assert "41 Ash 7:30 AM Beech 7:35 AM 2 Beech 7:38 AM Cherry 7:43 AM" in spanish
    assert reads(fallback, "Ļōm̧ao̧ N̄eņ") and "no letter in Marshallese" in fallback
    assert len(unnamed) == 3 * 2
    stops = [row for row in tables_of(files["workbook.xlsx"])["Stops"] if row["Period"] == "morning"]
    planned = [stop for bus in version.morning.document["buses"] for stop in bus["stops"]]
    assert [(row["School id"], row["Leaves"]) for row in stops] == [
        (stop["school"], time.fromisoformat(stop["depart"])) for stop in planned
    ]
    for name in ("drivers.pdf", "tags.pdf"):
        assert list(PdfReader(io.BytesIO(files[name])).pages[0].mediabox) == [0, 0, 612, 792]


def test_text_stays_text_in_spreadsheets(version, fetch):
    sheet = load_workbook(io.BytesIO(fetch(version, "workbook.xlsx")))["Stops"]
    rows = list(csv.DictReader(io.StringIO(fetch(version, "journeys.csv").decode("utf-8-sig"))))

    assert {cell.data_type for row in sheet for cell in row if cell.value == "=1+1"} == {"s"}
    assert (rows[2]["From"], rows[2]["To"], rows[2]["Children"]) == ("'=1+1", "Muñoz {nb} **Elm**", "4")


def test_a_new_child_reprints_only_their_own_papers(planner, town, version, publish_town, fetch):
    named(planner, town, "Zoë New", "dogwood", "elm", already_counted=False, registered_on=date.today())

    files = unzipped(fetch(publish_town(), "everything.zip", affected=1))

    assert "hubs.pdf" not in files
    assert ["Bus 3 " in page for page in pages_of(files["drivers.pdf"])] == [True, True]
    assert ["Zoë New" in page for page in pages_of(files["rosters.pdf"])] == [True] * 4
    assert ["Zoë New" in page for page in pages_of(files["letters.pdf"])] == [True]
    assert pages_of(files["tags.pdf"])[0].count("Attends") == 1


def test_a_new_bus_number_withdraws_the_old_sheet(as_planner, version, publish_town, fetch):
    same = as_planner.get(reverse("reports:packet", args=[publish_town().pk]), {"affected": 1})
    names = {"morning": {"1": {"number": "41", "driver": "Renée Oak"}, "3": {"number": "9", "driver": ""}}}

    new, gone = pages_of(fetch(publish_town(bus_names=names), "drivers.pdf", affected=1))

    assert "nothing to hand out" in same.text
    assert "Bus 9 Morning" in new and "Bus 3 Morning This sheet no longer applies" in gone


def test_a_day_type_has_sheets_where_it_differs(planner, version, fetch):
    save_day_type(planner, name="Early release", weekdays=[2], afternoon_shift=-90)

    drivers = pages_of(fetch(version, "drivers.pdf"))

    assert len(drivers) == 9 and "Early release, afternoon" in drivers[6] and "1:38 PM" in drivers[6]
    assert "Early release · Por la tarde" in pages_of(fetch(version, "letters.pdf"))[0]


def test_a_draft_is_marked_and_names_nobody(as_planner, version):
    assert "Drivers" in as_planner.get(reverse("reports:draft", args=[version.morning_id])).text
    files = unzipped(
        as_planner.get(reverse("reports:draft_file", args=[version.morning_id, "everything.zip"])).content
    )

    assert all("Draft of plan" in page for page in pages_of(files["drivers.pdf"]))
    assert list(tables_of(files["workbook.xlsx"])) == ["Stops", "Journeys", "Changes"]


def test_a_long_table_keeps_every_row_and_repeats_its_head():
    pages = pages_of(
        printed(parts.table([("Name", 1)], [[f"<{n}>"] for n in range(100)]), parts.text("x" * 400))
    )

    assert all("Name" in page for page in pages) and len(pages) > 2
    assert all(f"<{n}>" in " ".join(pages) for n in range(100)) and "".join(pages).count("x") == 400


@pytest.mark.parametrize("letter", ["m̧", "o̧", "n̄"])
def test_a_combining_mark_is_moved_back_onto_its_letter(letter):
    page = PdfReader(io.BytesIO(printed(parts.text(letter)))).pages[0]

    # The pen goes back to the mark's anchor, and then on to the end of the letter.
    moves = [operands[4] for operands, operator in page.get_contents().operations if operator == b"Tm"]
    assert len(moves) == 2 and moves[0] < moves[1]
