"""Opens pages from Django's test client in Chromium, inside the test's own transaction.

Playwright and the ORM cannot share a thread. So the browser has one of its own, and whatever a page
fetches is handed back to the test's.
"""

import mimetypes
import re
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from django.contrib.staticfiles import finders
from django.http import HttpResponse
from django.test import Client
from playwright.sync_api import sync_playwright

from tests.support import programs
from tests.support.director import USABILITY_SCRIPT

CHECKS = "/usability.js"
PHONE = {"width": 360, "height": 740}
NOTE_FETCHES = """{
  const plain = window.fetch;
  window.fetches = [];
  window.fetch = (...given) => {
    const reply = plain(...given);
    window.fetches.push(reply.then((answer) => answer.clone().blob()).catch(() => {}));
    return reply;
  };
}"""
CHECK = f"""async (html) => {{
  const loaded = (element) => new Promise((onload, onerror) => Object.assign(element, {{ onload, onerror }}));
  if (html) {{
    document.documentElement.replaceWith(new DOMParser().parseFromString(html, "text/html").documentElement);
    await Promise.all([...document.querySelectorAll("link[rel=stylesheet]")].map(loaded));
  }}
  if (!window.axe) {{
    const script = Object.assign(document.createElement("script"), {{ src: "{CHECKS}" }});
    await loaded(document.head.appendChild(script));
  }}
  while (window.fetches.length) {{
    await window.fetches.pop();
    await new Promise(requestAnimationFrame);
  }}
  for (const folded of document.querySelectorAll("details")) folded.open = true;
  return [...await axeFaults(), ...widthFaults(), ...keyboardFaults()];
}}"""
OWN_SCRIPT = re.compile(r'<script(?![^>]*htmx)|hx-trigger="load')


class Shown(NamedTuple):
    """`client` answers whatever the page goes on to fetch."""

    label: str
    url: str
    response: HttpResponse
    client: Client

    @property
    def has_own_script(self) -> bool:
        return bool(OWN_SCRIPT.search(self.response.text))


class Site(ThreadingHTTPServer):
    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.asked: SimpleQueue[tuple[Client, str, Future] | None] = SimpleQueue()
        self.showing: Shown

    def answer(self, url: str) -> HttpResponse:
        if url == self.showing.url:
            return self.showing.response
        if url == CHECKS:
            return kept(USABILITY_SCRIPT, url)
        if url.startswith("/static/") and (file := finders.find(url.removeprefix("/static/"))):
            return kept(Path(file).read_bytes(), url)
        self.asked.put((self.showing.client, url, reply := Future()))
        return reply.result(timeout=120)


class Handler(BaseHTTPRequestHandler):
    server: Site

    def do_GET(self) -> None:
        response = self.server.answer(self.path)
        with suppress(ConnectionError):  # The browser has gone on to the next page.
            self.send_response(response.status_code)
            for name, value in response.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(response.getvalue())

    def log_message(self, *_: object) -> None:
        pass


def kept(content: str | bytes, url: str) -> HttpResponse:
    kind = f"{mimetypes.guess_type(url)[0]}; charset=utf-8"
    return HttpResponse(content, kind, headers={"Cache-Control": "max-age=3600"})


def faults_of(pages: Sequence[Shown]) -> dict[str, list[str]]:
    """By label, for the pages that have any."""
    with Site() as site, ThreadPoolExecutor(2) as threads:
        threads.submit(site.serve_forever, 0.05)
        try:
            browsing = threads.submit(browse, site, pages)
            browsing.add_done_callback(lambda _: site.asked.put(None))
            for client, url, reply in iter(site.asked.get, None):
                reply.set_result(client.get(url))
        finally:
            site.shutdown()
    return browsing.result()


def browse(site: Site, pages: Sequence[Shown]) -> dict[str, list[str]]:
    faults: dict[str, list[str]] = {}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=programs.chromium(), args=programs.CHROMIUM_FLAGS
        )
        page = browser.new_page(viewport=PHONE, service_workers="block")
        page.add_init_script(NOTE_FETCHES)
        page.on(
            "pageerror", lambda error: faults[site.showing.label].append(f"script error: {error.message}")
        )
        for site.showing in sorted(pages, key=lambda each: each.has_own_script):
            found = faults[site.showing.label] = []
            # Starting axe takes longer than running it, so a page with no script replaces the last in place.
            if site.showing.has_own_script or page.url == "about:blank":
                page.goto(f"http://127.0.0.1:{site.server_port}{site.showing.url}")
                found += page.evaluate(CHECK)
            else:
                found += page.evaluate(CHECK, site.showing.response.text)
        browser.close()
    return {label: found for label, found in faults.items() if found}
