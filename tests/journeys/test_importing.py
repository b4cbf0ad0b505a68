from playwright.sync_api import expect

from tests.support import deciding
from tests.support.importing import choose_file, district_workbook


def test_one_upload_and_seven_clicks_reach_a_recommended_plan_for_the_whole_day(director):
    """Choosing the file counts as a click, and so does entering each box."""
    page = director.page
    director.follow("Upload a file")
    choose_file(director, district_workbook(), "Spreadsheet or scenario file")
    director.fill({"Ready to board, for all": "20 minutes before the bell"})
    director.fill({"Home buses leave, for all": "10 minutes after dismissal"})
    page.get_by_label("In the afternoon they run in reverse").check()
    director.sees("What would change: 6 added")
    director.check_accessibility()
    director.press("Import")
    director.sees("Imported 3 schools, 3 vehicles, 4 named children and 3 existing routes.")
    director.press("Find the best plan")

    deciding.wait_for_the_result(director)
    expect(page.get_by_role("heading", name="Morning and afternoon")).to_be_visible()
    director.sees("The recommended plan for each. Nobody misses the bus home.")
    assert "existing routes" in deciding.recommendation(director).lower()

    # The other journeys share this district, and expect no names in it.
    for link in "Children", "Year end", "Purge the names…":
        director.follow(link)
    director.fill({"To confirm, type the district's name": "Riverside"})
    director.press("Purge the names")
    director.sees("has 0 children by name")
