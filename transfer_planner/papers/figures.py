"""A report's maps and charts, as vectors."""

import math
from collections.abc import Iterator

from transfer_planner.papers.inks import (
    ACCENT,
    INK,
    MUTED,
    PAPER,
    RULE,
    WHITE,
    Ink,
    disc,
    shade,
    stroke,
    wrapped,
    write,
)
from transfer_planner.papers.pen import LEADING, LEFT, RIGHT, WIDTH, Pen
from transfer_planner.papers.report_parts import Maps, Network, Scatter
from transfer_planner.papers.sketch import SCALE_MILES, Box, Point, overlap, projection

GUTTER, MAP_HEAD, MAP_KEY = 12, 30, 18
MOST_NAMED, NAMED_IN_A_CROWD = 30, 10
NAME_SIZE, NAME_WIDTH, NAME_LINES, NAMED_RADIUS = 6.5, 72, 2, 2.3
AXIS_WIDTH = 44


def draw_maps(pen: Pen, maps: Maps, top: float, height: float) -> None:
    """The last network is the one that the report is about."""
    count = len(maps["networks"])
    width = (WIDTH - GUTTER * (count - 1)) / count
    spots = [(latitude, longitude) for _, latitude, longitude in maps["sites"]]
    for number, network in enumerate(maps["networks"]):
        left, ink = LEFT + number * (width + GUTTER), ACCENT if number == count - 1 else MUTED
        write(pen, (left, top), network["title"], 10.5, ink, bold=True)
        write(pen, (left, top + 14), network["caption"], 8.5, MUTED)
        frame = left, top + MAP_HEAD, width, height - MAP_HEAD - MAP_KEY
        place, scale = projection(spots, frame, 18)
        shade(pen, frame, PAPER)
        _network(pen, network, [(name, place(*spot)) for name, *spot in maps["sites"]], frame, ink)
    _key(pen, top + height - MAP_KEY / 2, scale)


def _network(pen: Pen, network: Network, sites: list[tuple[str, Point]], frame: Box, ink: Ink) -> None:
    is_crowded, hubs = len(sites) > MOST_NAMED, network["hubs"]
    thinnest, radius = (0.4, 0.9) if is_crowded else (0.7, NAMED_RADIUS)
    # In a crowd each line is faint, so that the corridors that many buses share stand out.
    with pen.local_context(stroke_opacity=0.35 if is_crowded else 1):
        for first, second, buses in network["links"]:
            stroke(pen, sites[first][1], sites[second][1], thinnest * min(4, math.sqrt(buses)), ink)
    for _, at in sites:
        disc(pen, at, radius, INK if is_crowded else WHITE, INK)
    for hub in hubs:
        _hub(pen, sites[hub][1])
    taken = [_around(sites[hub][1], 4) for hub in hubs]
    others = [site for at, site in enumerate(sites) if at not in hubs][
        : NAMED_IN_A_CROWD if is_crowded else None
    ]
    taken += [_around(at, NAMED_RADIUS) for _, at in others]
    for number, (name, at) in enumerate([*(sites[hub] for hub in hubs), *others]):
        bold = number < len(hubs)
        lines = wrapped(pen, name, NAME_WIDTH, NAME_SIZE, bold=bold)
        if len(lines) > NAME_LINES:
            lines = [*lines[: NAME_LINES - 1], f"{lines[NAME_LINES - 1]}…"]
        size = max(map(pen.measure, lines)) + 2, len(lines) * NAME_SIZE * LEADING
        if box := _free_spot(at, size, 4.5, frame, taken):
            with pen.local_context(fill_opacity=0.85):
                shade(pen, box, PAPER)
            write(pen, (box[0] + 1, box[1]), lines, NAME_SIZE, bold=bold)
            if not bold:
                disc(pen, at, NAMED_RADIUS, WHITE, INK)


def _hub(pen: Pen, at: Point) -> None:
    shade(pen, _around(at, 4), WHITE)
    shade(pen, _around(at, 3.2), INK)


def _key(pen: Pen, y: float, scale: float) -> None:
    disc(pen, (LEFT + 3, y), NAMED_RADIUS, WHITE, INK)
    write(pen, (LEFT + 9, y - 5), "School", 7.5, MUTED)
    _hub(pen, (LEFT + 46, y))
    words = "Change of bus.  Lines join stops and are not streets; thicker means more buses.  North is up."
    write(pen, (LEFT + 53, y - 5), words, 7.5, MUTED)
    miles = min(SCALE_MILES, key=lambda miles: abs(miles * scale - 45))
    stroke(pen, (RIGHT - miles * scale, y), (RIGHT, y), 1.5, INK)
    write(pen, (RIGHT - miles * scale - 5, y - 5), f"{miles:g} mi", 7.5, MUTED, anchor="right")


def _around(at: Point, radius: float) -> Box:
    return at[0] - radius, at[1] - radius, 2 * radius, 2 * radius


def _free_spot(
    at: Point, size: Point, gap: float, frame: Box, taken: list[Box], rings: int = 1
) -> Box | None:
    """Room for a label beside a point, which is then taken. None rather than print over another."""
    (x, y), (width, height) = at, size

    def corners() -> Iterator[Point]:
        yield from ((x + gap, y - height / 2), (x - gap - width, y - height / 2))
        yield from ((x - width / 2, y - gap - height), (x - width / 2, y + gap))
        for ring in range(rings):
            for top in y - height * (ring + 1), y + height * ring:
                yield from ((x + gap, top), (x - gap - width, top))

    for left, top in corners():
        box = left, top, width, height
        inside = 0 <= left - frame[0] <= frame[2] - width and 0 <= top - frame[1] <= frame[3] - height
        if inside and not any(overlap(box, other) for other in taken):
            taken.append(box)
            return box
    return None


def draw_scatter(pen: Pen, chart: Scatter, top: float, height: float) -> None:
    write(pen, (LEFT, top), chart["up"], 8, bold=True)
    write(pen, (RIGHT, top), "Lower and further left is better", 7.5, MUTED, anchor="right")
    count, rungs = len(chart["across"]), _ticks(max(dot["up"] for dot in chart["dots"]))
    width = (WIDTH - AXIS_WIDTH - 2 * GUTTER * (count - 1)) / count
    top, height = top + 20, height - 46
    for panel, title in enumerate(chart["across"]):
        left, bottom = LEFT + AXIS_WIDTH + panel * (width + 2 * GUTTER), top + height
        ticks = _ticks(max(dot["across"][panel] for dot in chart["dots"]))
        for rung in rungs:
            y = bottom - height * rung / rungs[-1]
            stroke(pen, (left, y), (left + width, y), 0.4 if rung else 0.8, RULE if rung else MUTED)
            if not panel:
                write(pen, (left - 4, y - 5), f"{chart['unit']}{_short(rung)}", 7.5, MUTED, anchor="right")
        across = [left + 10 + (width - 20) * value / ticks[-1] for value in ticks]
        for tick, x in zip(ticks, across, strict=True):
            write(pen, (x, bottom + 2), _short(tick), 7.5, MUTED, anchor="middle")
        write(pen, (left + width / 2, bottom + 13), title, 8, bold=True, anchor="middle")
        points = [
            (
                across[0] + (width - 20) * dot["across"][panel] / ticks[-1],
                bottom - height * dot["up"] / rungs[-1],
            )
            for dot in chart["dots"]
        ]
        _dots(pen, chart, points, (left, top - 10, width, height + 10))


def _dots(pen: Pen, chart: Scatter, points: list[Point], frame: Box) -> None:
    taken = [_around(at, 3.5) for at in points]
    dots = sorted(zip(chart["dots"], points, strict=True), key=lambda each: each[1][1])
    for dot, at in dots:
        ink = ACCENT if dot["stressed"] else MUTED
        pen.face(7.5, bold=dot["stressed"])
        if box := _free_spot(at, (pen.measure(dot["label"]) + 2, 9.5), 9, frame, taken, rings=5):
            stroke(pen, at, (min(max(at[0], box[0]), box[0] + box[2]), box[1] + box[3] / 2), 0.3, MUTED)
            shade(pen, box, WHITE)
            write(pen, (box[0] + 1, box[1]), dot["label"], 7.5, ink, bold=dot["stressed"])
    for dot, at in sorted(dots, key=lambda each: each[0]["stressed"]):
        disc(pen, at, 3.5, *((ACCENT, ACCENT) if dot["stressed"] else (WHITE, MUTED)))


def _ticks(most: float) -> list[int]:
    """Round numbers, from 0 to beyond the most."""
    most = max(most, 3)
    steps = (digit * 10**power for power in range(15) for digit in (1, 2, 5))
    step: int = next(step for step in steps if most / step < 5)
    return [step * number for number in range(int(most / step) + 2)]


def _short(amount: int) -> str:
    return f"{amount / 10**6:g}M" if amount >= 10**6 else f"{amount:,}"
