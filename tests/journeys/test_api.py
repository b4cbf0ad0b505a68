import re
import subprocess
from pathlib import Path

from playwright.sync_api import expect

from tests.support.application import COMMAND, user_environment

MANUAL = Path(__file__).parents[2] / "docs" / "reference" / "api.md"


def test_the_walk_through_prints_what_the_manual_says(applications, tmp_path):
    application = applications("sqlite")
    add_user = ["add-user", "sync", "--role", "planner", "--district", "Walk-through"]
    printed = subprocess.check_output(
        [*COMMAND, *add_user, "--data", application.log.parent / "data"], env=user_environment(), text=True
    )
    script = "".join(re.findall(r"```sh\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    variables = user_environment(URL=application.url, TOKEN=printed.splitlines()[-1], no_proxy="127.0.0.1")

    output = subprocess.check_output(
        ["bash", "-euo", "pipefail", "-c", script], cwd=tmp_path, env=variables, text=True, timeout=120
    )

    assert output.splitlines() == re.findall(r"^# (.*)", script, re.MULTILINE) != []


def test_the_browser_tries_a_request(director):
    director.follow("API")
    # The server writes the whole schema first, which is slow on a busy machine.
    expect(director.page.get_by_text("List the analyses")).to_be_visible(timeout=60_000)

    # A long list is drawn only as it is scrolled to, so it has a filter.
    director.page.get_by_placeholder("Filter by tag").fill("scenarios")
    director.page.get_by_text("Store a scenario document").click()
    director.press("Try it out")
    director.press("Execute")

    expect(director.page.locator(".live-responses-table tbody .response-col_status")).to_have_text("201")
