"""What a person does in the browser, in steps that journeys share."""

import json
import re
from pathlib import Path

from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import Page, expect

from tests.support.application import Application
from tests.support.scenarios import Document
from transfer_planner.navigation.sections import SECTIONS

USERNAME = "director"
PASSWORD = "yellow buses roll"
SOLVE_MILLISECONDS = 120_000
USABILITY_SCRIPT = f"{AXE_SCRIPT}\n{Path(__file__).with_name('usability.js').read_text()}"
SECTION_OF = {tab.label: section.label for section in SECTIONS for tab in section.tabs}


class Director:
    def __init__(self, page: Page, application: Application) -> None:
        self.page = page
        self.application = application

    def press(self, name: str) -> None:
        self.page.get_by_role("button", name=name, exact=True).click()

    def follow(self, name: str) -> None:
        """A tab of another section is reached through the top bar."""
        link = self.page.get_by_role("link", name=name, exact=True).first
        if name in SECTION_OF:
            self.page.wait_for_load_state("domcontentloaded")
            if not link.is_visible():
                self.page.get_by_role("navigation", name="Main").get_by_text(SECTION_OF[name]).click()
        link.click()

    def fill(self, entries: dict[str, object]) -> None:
        for label, value in entries.items():
            self.page.get_by_label(label, exact=True).fill(str(value))

    def sees(self, text: str) -> None:
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()

    def create_account(self) -> None:
        self.page.goto(self.application.first_admin_link)
        self.fill({"School district": "Riverside", "Username": USERNAME})
        self.fill({"Password": PASSWORD, "Password confirmation": PASSWORD})
        self.press("Create my account")
        self.sees("No scenarios yet")

    def sign_in(self) -> None:
        self.page.goto(self.application.url)
        self.fill({"Username": USERNAME, "Password": PASSWORD})
        self.press("Sign in")
        self.sees("Sign out")

    def open_example(self, name: str) -> None:
        self.follow("Scenarios")
        self.page.locator("details", has_text="Try an example").evaluate("details => details.open = true")
        self.press(f"Open {name}")

    def upload(self, document: Document) -> None:
        self.follow("Scenarios")
        self.follow("Upload a file")
        file = {
            "name": "scenario.json",
            "mimeType": "application/json",
            "buffer": json.dumps(document).encode(),
        }
        self.page.get_by_label("Spreadsheet or scenario file").set_input_files(file)
        self.press("Upload")

    def start_solving(
        self, kind: str = "Whatever works best", aim: str = "Lowest cost", seconds: int = 2
    ) -> None:
        self.follow("Plans")
        self.page.get_by_text("More options").click()
        self.page.get_by_role("radio", name=kind).check()
        self.page.get_by_label("Aim for").select_option(label=aim)
        self.fill({"Seconds to search": seconds})
        self.press("Find this plan")

    def wait_for_result(self) -> None:
        expect(self.page).to_have_url(re.compile(r"/plans/\d+/$"), timeout=SOLVE_MILLISECONDS)
        self.page.wait_for_load_state()

    def wait_for_a_first_plan(self) -> None:
        expect(self.page.get_by_role("heading", name="Best so far")).to_be_visible(timeout=SOLVE_MILLISECONDS)

    def solve(self, *choices: str, seconds: int = 2) -> None:
        self.start_solving(*choices, seconds=seconds)
        self.wait_for_result()

    def download(self, link: str) -> Document:
        with self.page.expect_download() as download:
            self.follow(link)
        return json.loads(download.value.path().read_bytes())

    def check_accessibility(self) -> None:
        """For a state that `tests/web/test_every_page.py` cannot reach: axe, and no sideways scrolling."""
        self.page.wait_for_load_state()
        assert self.page.evaluate(f"{USABILITY_SCRIPT}\naxeFaults()") == [], self.page.url
        size = self.page.viewport_size
        self.page.set_viewport_size({"width": 320, "height": 640})
        assert self.page.evaluate("document.documentElement.scrollWidth") <= 320, self.page.url
        self.page.set_viewport_size(size)
