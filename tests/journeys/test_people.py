"""An operator adds a district's admin while the application runs, and the admin takes it from there."""

import re
import subprocess

from tests.support.application import COMMAND, user_environment
from tests.support.director import PASSWORD


def add_user(data, name, role="admin", district="Lakeside"):
    command = [*COMMAND, "add-user", name, "--role", role, "--district", district, "--data", data]
    return subprocess.run(command, env=user_environment(), capture_output=True, text=True, timeout=120)


def choose_password(person, link):
    person.page.goto(link)
    person.fill({"New password": PASSWORD, "New password confirmation": PASSWORD})
    person.press("Save and sign in")
    person.sees("No scenarios yet")


def test_add_user_needs_no_earlier_start_and_refuses_a_taken_name(tmp_path):
    first, second = (add_user(tmp_path / "new", "sync", "planner") for _ in range(2))
    assert re.fullmatch(r"tp_\w{48}\n", first.stdout), first.stderr
    assert (second.returncode, second.stdout) == (2, "")
    assert second.stderr == "transfer-planner: the name 'sync': This username is taken.\n"


def test_an_admin_invites_and_deactivates_a_colleague(visit, applications):
    application = applications("sqlite")
    added = add_user(application.log.parent / "data", "lee")
    with visit(application) as admin, visit(application) as colleague:
        choose_password(admin, application.url + re.search(r"/account/\S+", added.stderr)[0])
        admin.follow("lee")
        admin.sees(added.stdout[:7])

        admin.follow("People")
        admin.follow("Invite someone")
        admin.fill({"Username": "ana"})
        admin.page.get_by_role("radio", name="Planner").check()
        admin.press("Invite")
        admin.check_accessibility()
        choose_password(colleague, admin.page.get_by_label("Link").input_value())

        admin.follow("Done")
        admin.follow("ana")
        admin.follow("Deactivate")
        admin.press("Deactivate")
        admin.sees("Deactivated ana.")
        colleague.page.reload()
        colleague.sees("Forgot your password?")

        admin.follow("Audit log")
        admin.sees("ana, as planner")
