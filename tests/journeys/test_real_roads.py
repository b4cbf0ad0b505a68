import re

from playwright.sync_api import expect

from tests.support import tiny_town
from tests.support.director import SOLVE_MILLISECONDS
from tests.support.travelling import needs_roads


@needs_roads
def test_from_an_extract_to_a_plan_drawn_on_its_streets(director, tmp_path):
    page = director.page
    director.upload(tiny_town.scenario())
    director.follow("Travel times")
    labels = page.locator("#trips .badge")
    expect(labels).to_have_text(["Estimated"] * 3)

    page.get_by_label("OpenStreetMap extract").set_input_files(
        tiny_town.write_extract(tmp_path / "town.osm.pbf")
    )
    director.press("Upload and use its roads")
    expect(labels).to_have_text(["Road"] * 3, timeout=SOLVE_MILLISECONDS)

    director.follow("Change East Elementary to North Elementary")
    director.fill({"Minutes": 12})
    director.press("Save")
    expect(labels).to_have_text(["Typed", "Road", "Road"])
    director.check_accessibility()

    director.solve(seconds=1)
    expect(page.locator(".travel-label").first).to_contain_text(re.compile("road", re.IGNORECASE))
    expect(page.locator(".via", has_text="Mill Bridge").first).to_be_visible(timeout=SOLVE_MILLISECONDS)
    expect(page.locator(".map.own-roads")).to_be_visible()
    # The river puts the bridge far north of every school, so only a line along the streets gets there.
    northmost = page.evaluate("""async () => {
        const { SchoolMap } = await import("/static/core/map.js");
        const latitudes = [];
        SchoolMap.of(document.querySelector("#routes .map")).map.eachLayer((layer) => {
            const isDrawn = layer instanceof L.Polyline && layer.getElement();
            if (isDrawn) latitudes.push(layer.getBounds().getNorth());
        });
        return Math.max(...latitudes);
    }""")
    assert northmost > tiny_town.position(3.5, 3)[0]
