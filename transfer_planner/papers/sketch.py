"""A route's small map, drawn in black lines so that it needs no tiles and copies well."""

import math
from collections.abc import Callable

from transfer_planner.papers.parts import Sketch
from transfer_planner.papers.pen import LEFT, RIGHT, WIDTH, Pen

Point = tuple[float, float]
Box = tuple[float, float, float, float]

MILES_A_DEGREE = 69.09
INSET = 34
LEAST_SPAN_MILES = 0.25
SCALE_MILES = (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 25, 50, 100, 500)


def draw_sketch(pen: Pen, sketch: Sketch, top: float, height: float) -> None:
    points = [point for line, _ in sketch["lines"] for point in line]
    points += [(lat, lon) for _, lat, lon in sketch["stops"]]
    place, scale = projection(points, (LEFT, top, WIDTH, height), INSET)
    pen.set_line_width(0.5)
    pen.rect(LEFT, top, WIDTH, height)
    for line, follows_streets in sketch["lines"]:
        with pen.local_context(line_width=1.6, stroke_join_style="round"):
            if not follows_streets:
                pen.set_dash_pattern(dash=5, gap=3)
                line = sorted(line)  # Or the way back would fill the gaps of the way out.
            pen.polyline([place(*point) for point in line])
    _stops(pen, [(label, place(lat, lon)) for label, lat, lon in sketch["stops"]])
    _key(pen, sketch, top + height, scale)


def projection(
    points: list[Point], frame: Box, inset: float
) -> tuple[Callable[[float, float], Point], float]:
    """From latitude and longitude to the page, and how many points make a mile."""
    left, top, width, height = frame
    latitudes, longitudes = zip(*points, strict=True)
    middle = (min(latitudes) + max(latitudes)) / 2, (min(longitudes) + max(longitudes)) / 2
    east = MILES_A_DEGREE * math.cos(math.radians(middle[0]))
    wide = max((max(longitudes) - min(longitudes)) * east, LEAST_SPAN_MILES)
    tall = max((max(latitudes) - min(latitudes)) * MILES_A_DEGREE, LEAST_SPAN_MILES)
    scale = min((width - 2 * inset) / wide, (height - 2 * inset) / tall)

    def place(latitude: float, longitude: float) -> Point:
        return (
            left + width / 2 + (longitude - middle[1]) * east * scale,
            top + height / 2 - (latitude - middle[0]) * MILES_A_DEGREE * scale,
        )

    return place, scale


def _stops(pen: Pen, stops: list[tuple[str, Point]]) -> None:
    taken = [(x - 4, y - 4, 8.0, 8.0) for _, (x, y) in stops]
    pen.face(8.5, bold=True)
    for label, (x, y) in stops:
        words = pen.wrap(label, 200)[0]
        width, height = pen.measure(words) + 4, pen.line_height
        spots = [
            (left, y + down - height / 2, width, height)
            for down in (0, -height, height, -2 * height, 2 * height)
            for left in (x + 6, x - 6 - width)
            if left > LEFT and left + width < RIGHT
        ]
        box = min(spots, key=lambda spot: sum(overlap(spot, other) for other in taken))
        taken.append(box)
        with pen.local_context(fill_color=255):
            pen.rect(*box, style="F")
        pen.put(box[0] + 2, box[1], words)
    for _, (x, y) in stops:
        pen.circle(x, y, 4, style="F")


def overlap(a: Box, b: Box) -> bool:
    return a[0] < b[0] + b[2] and b[0] < a[0] + a[2] and a[1] < b[1] + b[3] and b[1] < a[1] + a[3]


def _key(pen: Pen, sketch: Sketch, bottom: float, scale: float) -> None:
    miles = min(SCALE_MILES, key=lambda miles: abs(miles * scale - 55))
    pen.set_line_width(1.5)
    pen.line(LEFT + 8, bottom - 10, LEFT + 8 + miles * scale, bottom - 10)
    pen.face(7.5)
    pen.put(LEFT + 13 + miles * scale, bottom - 15, f"{miles:g} mi. North is up.")
    kinds = {follows_streets for _, follows_streets in sketch["lines"]}
    notes = {False: "Dashed lines are not streets.", True: "© OpenStreetMap contributors"}
    words = " ".join(notes[kind] for kind in sorted(kinds))
    pen.put(RIGHT - 8 - pen.measure(words), bottom - 15, words)
