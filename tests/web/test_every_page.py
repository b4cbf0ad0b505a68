"""Every page, on a phone and by keyboard. A new page joins by being declared in `tests/web/routes/`."""

import re

from django.conf import settings
from django.core.cache import cache
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.test import Client
from django.urls import reverse

from tests.support.riding import hub_district
from tests.support.routes import ADMIN, ANYONE
from tests.support.sweep import Shown, faults_of
from tests.web.conftest import signed_in
from tests.web.test_access import APPS, Walk, names_a_row
from transfer_planner.base.accounts import first_admin, password_links
from transfer_planner.base.accounts.models import District, Role, User

# What the sweep must find, and a page that deserves it.
PLANTED = {
    "axe label": "<details><summary>More</summary><input></details>",
    "axe color-contrast": '<p style="color: silver">Pale</p>',
    "scrolls sideways at 360 px": '<p style="width: 400px">Wide</p>',
    "scrolls sideways at 320 px": '<p style="width: 340px">Wide</p>',
    "the keyboard cannot reach": '<button tabindex="-1">Skipped</button>',
    "the keyboard cannot scroll": '<p style="height: 1em; overflow: auto">One<br>Two<br>Three</p>',
    "focus does not show": '<button style="outline: 0">No ring</button>',
    "only a mouse can use": '<p style="cursor: pointer">Click</p>',
    "Tab cannot leave": "<button>Trap</button><script>document.onkeydown = () => false</script>",
}


def opened(label, client, url):
    cache.clear()  # or the sweep would be throttled
    response = client.get(url, follow=True)
    return Shown(label, response.wsgi_request.get_full_path(), response, client)


def declared_pages(walks, staff, office, town):
    """As an admin, who is shown the most, and as each office, driver and aide who is let in."""
    clients = {role: signed_in(user) for role, user in staff.items()}
    for walk in walks:
        for name, route in walk.routes.items():
            if route.token or not route.read:
                continue
            url = walk.urls[name]
            page = opened(name, Client() if route.read == ANYONE else clients[ADMIN], url)
            if route.read != ANYONE and page.response.status_code != 200:  # It is someone's own.
                page = opened(name, clients[route.read], url)
                assert page.response.status_code == 200, name
            yield page
            if names_a_row(name):
                others = [office] * route.office
            else:
                others = [town["beech_office"]] * route.office + [town["dee"], town["aide"]] * route.crew
            for user in others:
                yield opened(f"{name} as {user.role}", signed_in(user), url)


def pages_that_need_more(town, dispatcher):
    """The declarations give these no true link, or no driver who may see them."""
    yield opened("a card as driver", signed_in(town["dee"]), reverse("cards:card", args=[town["zoe"].pk]))
    yield opened("choosing a password", Client(), password_links.link_path(town["spare"]))
    yield opened("a day with drivers", signed_in(dispatcher), reverse("today:home"))


def error_pages():
    for path in sorted((settings.ASSETS_DIR / "templates").glob("[45]*.html")):
        yield Shown(path.name, f"/{path.name}", HttpResponse(render_to_string(path.name)), Client())


def planted_pages():
    for number, (fault, body) in enumerate(PLANTED.items()):
        html = f'<!doctype html><html lang="en"><title>Faulty</title><body>{body}'
        yield Shown(fault, f"/faulty/{number}", HttpResponse(html), Client())


def distinct_pages(answers):
    """Whole pages. Of those that say the same, such as the manual to each role, the first will do."""
    pages = {}
    for answer in answers:
        if answer.response.getvalue()[:15].lower() == b"<!doctype html>":
            main = answer.response.text.split("<main", 1)[-1]
            pages.setdefault(re.sub(r'<input type="hidden"[^>]*>', "", main), answer)
    return list(pages.values())


def test_every_page_is_accessible_and_works_on_a_phone_and_by_keyboard(request, settings, make_user):
    settings.MAP_TILE_URL = ""
    first_visit = opened("the first admin", Client(), first_admin.link_path())
    staff = request.getfixturevalue("staff")
    District.objects.update(time_zone=settings.TIME_ZONE)  # or each page would ask for it, with a script
    walks = [Walk(app, request.getfixturevalue) for app in APPS.values()]
    office = User.objects.create_user(
        "ash", district=staff[ADMIN].district, role=Role.OFFICE, school_key="ash"
    )
    town = hub_district(dispatcher := make_user(ADMIN, "Hillside"))
    answers = [
        first_visit,
        *declared_pages(walks, staff, office, town),
        *pages_that_need_more(town, dispatcher),
        *error_pages(),
    ]
    pages = distinct_pages(answers)
    labels = {page.label for page in pages if page.response.status_code == 200}
    assert {"the first admin", "accounts:sign_in", "riding:list as driver", "500.html"} <= labels

    faults = faults_of([*planted_pages(), *pages])

    for fault in PLANTED:
        assert fault in " ".join(faults.pop(fault, [])), "The sweep missed a planted fault."
    assert not faults, "\n".join(f"{label}: {fault}" for label, found in faults.items() for fault in found)
