"""A driver's ticks, through a dead spot, a reload and an expired sign-in."""

import re
import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime

from playwright.sync_api import expect

from tests.support.director import PASSWORD
from tests.support.operating import operate

DISTRICT = f"""
from django.test import Client
from tests.support.riding import hub_district
district = District.objects.create(name="Hubville")
people = hub_district(User.objects.create_user("dispatch", district=district, role="planner"))
people["dee"].set_password({PASSWORD!r})
people["dee"].save()
(client := Client()).force_login(people["eli"])
print(client.session.session_key)
"""
TICKS = """
SELECT name, kind, at FROM riding_tick JOIN children_child child ON child.id = child_id
JOIN accounts_user ON accounts_user.id = user_id WHERE username = 'dee' AND NOT undone ORDER BY kind, name
"""


def all_passes_over_those_whose_first_bus_has_not_come(driver, session):
    """Bus 44 is at the hub, and nobody has been ticked on bus 41. Zoë and Ḷañdrik come on that."""
    page, url, questions = driver.page, driver.application.url, []
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": url}])
    page.goto(f"{url}/riders/?period=morning")
    driver.sees("Not ticked off bus 41")
    for button in "All on", "All on", "All off":
        page.get_by_role("button", name=button).first.click()
    expect(page.get_by_role("button", pressed=True)).to_have_text([re.compile("ANA Thistlewick")])
    assert ["Quillfeather" in each and "Vexmoor" in each for each in questions] == [True, True]


def test_ticks_outlast_a_dead_spot(visit, applications):
    application = applications("sqlite")
    data = application.log.parent / "data"
    made = operate(data, "shell", "-c", DISTRICT, program=(sys.executable, "manage.py"))
    with visit(application) as driver:
        all_passes_over_those_whose_first_bus_has_not_come(driver, made.stdout.decode().split()[-1])
    with visit(application) as driver:
        page = driver.page
        page.set_viewport_size({"width": 360, "height": 740})
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{application.url}/riders/?period=morning")
        driver.fill({"Username": "dee", "Password": PASSWORD})
        driver.press("Sign in")
        driver.sees("Up to date.")

        page.get_by_text("Running late").click()
        driver.press("10 minutes late")
        driver.sees("Reported 10 minutes late")

        page.context.set_offline(True)
        page.get_by_text("Correct it").click()
        driver.press("Back on time")
        driver.sees("That was not sent.")
        driver.press("All on")
        driver.press("Undo")
        driver.sees("0 of 3")
        driver.press("All on")
        page.get_by_role("button", name="Vexmoor").first.click()
        driver.press("All off")
        driver.sees("No signal. 5 ticks kept on this phone.")
        tapped_by = datetime.now(UTC).replace(tzinfo=None)
        kept = page.evaluate("JSON.stringify(localStorage)")
        assert not any(name in kept for name in ("Quillfeather", "Vexmoor", "Thistlewick"))

        page.context.clear_cookies()
        page.context.set_offline(False)
        driver.sees("Signed out. 5 ticks kept on this phone.")
        page.reload()
        driver.fill({"Username": "dee", "Password": PASSWORD})
        driver.press("Sign in")
        driver.sees("Up to date.")
        expect(page.get_by_role("button", pressed=True)).to_have_count(4)
        assert page.evaluate("localStorage.length") == 0

    with closing(sqlite3.connect(data / "db.sqlite3")) as database:
        ticks = database.execute(TICKS).fetchall()
    rode = ["Ana Thistlewick", "Zoë Quillfeather"]
    assert [tick[:2] for tick in ticks] == [(name, kind) for kind in ("off", "on") for name in rode]
    assert all(datetime.fromisoformat(at) <= tapped_by for _, _, at in ticks)
