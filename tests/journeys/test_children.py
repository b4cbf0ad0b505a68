"""A year of names in a real installation, down to the bytes that a purge leaves on disk."""

import re
import sys

from tests.support.children import CARD, NAMES, add_child, find_child
from tests.support.director import PASSWORD
from tests.support.operating import operate

PUBLISH = """
from django.utils import timezone
from tests.support.scenarios import three_schools, three_schools_plan
from transfer_planner.scenarios.district.storing import create_scenario
from transfer_planner.plans.planning.runs import current_snapshot, new_plan
from transfer_planner.year.publishing.versions import publish
admin = User.objects.get(username="pine")
scenario = create_scenario(admin, three_schools(), origin="A test")
plan = new_plan(current_snapshot(scenario), three_schools_plan())
plan.save()
publish(admin, morning=plan, afternoon=None, effective_from=timezone.localdate())
"""
SHEET = f"""Student id,Name,Zoned,Attending,Guardian,Home phone,Home bus,Medical alert
2,{NAMES[1]},Ash,Beech,,,,
3,{NAMES[2]},Beech,Cherry,{",".join(CARD.values())}
"""
# Typed and then replaced, so that its bytes linger in a freed page.
OLD_NOTE = "Frightened of thunder"


def join(person, data, name, *flags):
    added = operate(data, "add-user", name, "--district", "Pinewood", *flags)
    person.page.goto(person.application.url + re.search(r"/account/\S+", added.stderr.decode())[0])
    person.fill({"New password": PASSWORD, "New password confirmation": PASSWORD})
    person.press("Save and sign in")
    person.sees("Sign out")


def secrets_on_disk(folder):
    secrets = [text.encode() for text in (*(name.split()[-1] for name in NAMES), *CARD.values(), OLD_NOTE)]
    contents = {file.name: file.read_bytes() for file in folder.rglob("*") if file.is_file()}
    return {secret: name for name, content in contents.items() for secret in secrets if secret in content}


def test_names_are_kept_shown_to_an_office_and_purged(visit, applications):
    application = applications("sqlite")
    data = application.log.parent / "data"
    with visit(application, timezone_id="Pacific/Kiritimati") as admin, visit(application) as office:
        join(admin, data, "pine", "--role", "admin")
        operate(data, "shell", "-c", PUBLISH, program=(sys.executable, "manage.py"))
        add_child(admin, NAMES[0], "1", "Ash", "Beech", language="Spanish", already_counted=True)
        admin.follow("Import children")
        admin.fill({"Or paste cells": SHEET})
        admin.press("Preview")
        admin.press("Import")
        admin.sees("Imported 2 named children")
        admin.check_accessibility()
        find_child(admin, "zoe")
        admin.sees("Bus 1")
        for note in OLD_NOTE, "Sits in front":
            admin.follow(NAMES[0])
            admin.follow("Change details")
            admin.fill({"Care note": note})
            admin.press("Save")
            admin.sees("Saved the child.")

        join(office, data, "front", "--role", "office", "--school", "Cherry Elementary")
        office.sees(NAMES[2])
        assert NAMES[0] not in office.page.content()

        office.page.set_viewport_size({"width": 360, "height": 740})
        find_child(office, "nguyen")
        office.follow(NAMES[2])
        office.sees(CARD["care_note"])
        assert office.page.get_by_role("link", name="Call 479").get_attribute("href") == "tel:4795550142"
        assert office.page.evaluate("document.documentElement.scrollWidth") == 360

        assert secrets_on_disk(application.log.parent).keys() >= {text.encode() for text in CARD.values()}
        admin.follow("Children")
        admin.follow("Year end")
        admin.follow("Purge the names…")
        admin.fill({"To confirm, type the district's name": "Pinewood"})
        admin.press("Purge the names")
        admin.sees("rewritten and checked")
        assert secrets_on_disk(application.log.parent) == {}
        office.page.goto(application.url)
        office.sees("4 children from Beech")

        admin.follow("Choose the district\u2019s time zone")
        admin.sees("Suggested from this browser")
        admin.press("Save")
        admin.sees("M +14")
