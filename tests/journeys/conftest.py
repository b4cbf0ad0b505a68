"""One browser and one running application serve all the journeys. Each test makes its own scenarios."""

from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import programs, servers
from tests.support.application import started
from tests.support.director import Director


@pytest.fixture(scope="session")
def browser():
    assert programs.chromium(), "Chromium is not installed. ./scripts/test installs it."
    expect.set_options(timeout=15_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=programs.chromium(), args=programs.CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def visit(browser):
    """A visit fails on a script error, a blocked script or style, or a request to another site."""

    @contextmanager
    def visiting(application, **options):
        problems = []

        def note_violation(message):
            if "Content Security Policy" in message.text:
                problems.append(message.text)

        def note_outside_request(request):
            if not request.url.startswith((application.url, "data:")):
                problems.append(request.url)

        with browser.new_context(viewport={"width": 1360, "height": 900}, **options) as context:
            page = context.new_page()
            page.on("pageerror", lambda error: problems.append(error.stack))
            page.on("console", note_violation)
            page.on("request", note_outside_request)
            yield Director(page, application)
        assert problems == []
        assert "Traceback" not in application.log.read_text()

    return visiting


@pytest.fixture(scope="session")
def applications(visit, tmp_path_factory):
    """Starts each set-up when it is first asked for, with an admin made through the printed link."""
    running = {}

    def get(stack):
        if stack not in running:
            variables = {}
            if stack == "postgres":
                variables["DATABASE_URL"] = cleanup.enter_context(servers.postgres())
                variables["REDIS_URL"] = cleanup.enter_context(servers.redis())
            running[stack] = cleanup.enter_context(started(tmp_path_factory.mktemp(stack), **variables))
            with visit(running[stack]) as director:
                director.create_account()
        return running[stack]

    with ExitStack() as cleanup:
        yield get


@pytest.fixture
def stack():
    """Parametrize `stack` with "postgres" to run a journey on PostgreSQL and Redis too."""
    return "sqlite"


@pytest.fixture(scope="session")
def cookies():
    """The last sign-in to each set-up, as a password takes long to hash."""
    return {}


@pytest.fixture
def director(visit, applications, stack, cookies):
    with visit(applications(stack)) as director:
        page = director.page
        page.context.add_cookies(cookies.get(stack, []))
        page.goto(director.application.url)
        if not page.get_by_role("button", name="Sign out").count():
            director.sign_in()
            cookies[stack] = page.context.cookies()
        # The home page is Today, once any journey has published.
        director.follow("Scenarios")
        yield director
