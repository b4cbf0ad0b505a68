"""The map's script, given synthetic shapes."""

from itertools import combinations

from playwright.sync_api import expect

from tests.support.scenarios import three_schools
from transfer_planner.base.core.maps import Place, pack, street_line

WEST, MIDDLE, EAST = (35, -94.1), (35, -94.05), (35, -94)
# The third bus joins the street between two of its points, and the fourth drives it the other way.
PATHS = [[WEST, EAST], [WEST, EAST], [MIDDLE, EAST], [EAST, WEST]]
DRAW = """async (drawing) => {
  const { SchoolMap } = await import("/static/core/map.js");
  SchoolMap.of(document.querySelector(".map")).draw(drawing);
}"""
# How far south of the street each line crosses a meridian, in pixels.
CROSSINGS = """async ([zoom, spot]) => {
  const { SchoolMap } = await import("/static/core/map.js");
  const { map, lines } = SchoolMap.of(document.querySelector(".map"));
  map.setView(spot, zoom, { animate: false });
  const { x, y } = map.project(spot);
  return lines.getLayers().map((line) => {
    const points = line.getLatLngs().map((point) => map.project(point));
    const at = points.findIndex((point, at) => at && (point.x - x) * (points[at - 1].x - x) <= 0);
    const [a, b] = [points[at - 1], points[at]];
    return a.y + ((b.y - a.y) * (x - a.x)) / (b.x - a.x) - y;
  });
}"""


def line(bus, path):
    ends = [Place("", *point) for point in path]
    shape = pack([path[0], *path, path[-1]])
    return street_line(*ends, shape, bus=bus, ends=[0, 1], picks=[f"bus-{bus}"], style={"weight": 3})


def test_buses_on_one_street_lie_side_by_side_at_every_zoom_over_the_districts_roads(director):
    page = director.page
    page.route("**/map/background/", lambda route: route.fulfill(json={"roads": [[WEST, EAST]]}))
    director.upload(three_schools())
    expect(page.locator(".leaflet-roads-pane canvas")).to_be_attached()
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    drawing = {"lines": [line(bus, path) for bus, path in enumerate(PATHS)], "hubs": []}
    page.evaluate(DRAW, drawing)
    for zoom in 10, 13, 15.5, 18:
        crossings = page.evaluate(CROSSINGS, [zoom, (35, -94.02)])
        assert min(abs(a - b) for a, b in combinations(crossings, 2)) > 4
        assert [0 < pixels < 15 for pixels in crossings] == [True, True, True, False]
