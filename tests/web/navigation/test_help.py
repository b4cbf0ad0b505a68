import re
from urllib.parse import unquote, urljoin, urlsplit

from tests.support.routes import declarations
from transfer_planner.navigation import manual
from transfer_planner.navigation.sections import SECTIONS, place_of


def resolves(url):
    address = urlsplit(url)
    name = address.path.removeprefix("/help/")
    return name in manual.files() and (
        not address.fragment or f'id="{unquote(address.fragment)}"' in manual.page(name).html
    )


def test_every_page_has_a_tab_and_a_help_page_that_exists():
    routes = {name: route for app in declarations().values() for name, route in app.ROUTES.items()}
    pages = [name for name in routes if not name.startswith(("api:", "help:", "health"))]
    assert [name for name in pages if not place_of(name)] == []
    targets = {place_of(name)[1] for name in (*pages, "api:browser")}
    assert [target for target in targets if not resolves(manual.url_of(target))] == []

    tabs = [tab for section in SECTIONS for tab in section.tabs]
    named = [view for tab in tabs for view in (tab.view, *tab.also, *tab.also_with_help)]
    assert len(named) == len(set(named))
    assert [view for view in named if view not in routes and not view.endswith("*")] == []


def test_every_link_and_picture_in_the_served_manual_resolves():
    pages = [page for part in manual.contents().values() for page in part]
    assert {page.name for page in pages} == {name for name in manual.files() if "images/" not in name}
    links = [
        urljoin(page.get_absolute_url(), link)
        for page in pages
        for link in re.findall(r'<(?:a href|img src)="(?!https?:|mailto:)([^"]+)"', page.html)
    ]
    assert len(links) > 100
    assert [link for link in links if not resolves(link)] == []
    assert not resolves("/help/using/guide#nowhere")
    assert [page.name for page in pages if re.search(r"<\w+ [^>]*style=", page.html)] == []


def test_pages_and_pictures_are_served_and_nothing_else(as_viewer):
    picture = next(name for name in manual.files() if name.endswith(".png"))
    assert '<a href="/help/using/riders">Riders</a>' in as_viewer.get("/help/").text
    assert "<table>" in as_viewer.get("/help/using/riders").text
    assert as_viewer.get(f"/help/{picture}")["Content-Type"] == "image/png"
    assert as_viewer.get("/help/../README").status_code == 404
