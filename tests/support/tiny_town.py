"""A synthetic town, as an OpenStreetMap extract and a scenario. Blocks are about a quarter of a mile.

row 4   +--+--+==Mill Bridge==+--+
        |  |  |      ~        |  |
row 2   +--N--+      ~        +--+
        |  |  |      ~        |  |        Market Street, column 1, is one-way going north.
row 1   +--S--+      ~        +--+        The river runs down column 3.
        |  |  |      ~        |  |
row 0   +--+--W      ~        E--+        Islands, at columns -8 and 12 to 17, join nothing.
column  0  1  2      3        4  5
"""

from pathlib import Path
from typing import Any

ROWS = range(5)
WEST_BANK, EAST_BANK, ISLAND = (0, 1, 2), (4, 5), range(12, 18)
CROSS_STREETS = ("First", "Second", "Third", "Fourth", "Fifth")
AVENUES = {0: "Hill Road", 1: "Market Street", 2: "West Bank Road", 4: "East Bank Road", 5: "Orchard Road"}
SCHOOLS = {"west": (0, 2), "east": (0, 4), "south": (1, 1), "north": (2, 1)}

# North of the town, each of these is a short cut between two lanes. A plain street runs two blocks on.
SHORT_CUTS = {
    "Low Bridge": {"maxheight": "8'0\""},
    "Weak Bridge": {"maxweight": "3 st"},
    "Rated Bridge": {"maxweightrating": "20,000 lbs"},
    "Narrow Lane": {"maxwidth": "7'"},
    "Tight Bend": {"maxlength": "30'"},
    "Busway": {"highway": "busway"},
    "Transit Mall": {"access": "no", "bus": "designated", "psv": "yes"},
    "Bus Lane": {"oneway": "-1", "oneway:bus": "no"},
    "Parkway": {"bus": "no"},
    "School Loop": {"access": "no", "school_bus": "designated"},
    "Exempt Street": {"maxweight": "3 st", "maxweight:bus": "none"},
    "Exact Fit": {"maxheight": "11'", "maxwidth": "8'", "maxlength": "40'", "maxweight": "33000 lbs"},
}
RENAMED = ["Elm Street", "Oak Street", "Ash Street"]


def short_cut_ends(name: str) -> list[tuple[int, int]]:
    row = 10 + 4 * list(SHORT_CUTS).index(name)
    return [(row, -1), (row, 2)]


def position(row: float, column: float) -> tuple[float, float]:
    return round(36.1 + row * 0.0036, 6), round(-94.2 + column * 0.0045, 6)


def _ways() -> list[tuple[list[tuple[int, int]], dict[str, str]]]:
    def street(name: str, **tags: str) -> dict[str, str]:
        return {"highway": "residential", "name": name} | tags

    special = {1: {"oneway": "yes"}, 2: {"highway": "secondary"}, 4: {"highway": "secondary"}}
    ways = [([(r, c) for r in ROWS], street(name, **special.get(c, {}))) for c, name in AVENUES.items()]
    for side, columns in ("West", WEST_BANK), ("East", EAST_BANK), ("Island", ISLAND):
        ways += [([(r, c) for c in columns], street(f"{side} {CROSS_STREETS[r]} Street")) for r in ROWS]
    ways += [([(r, c) for r in ROWS], street(f"Island Lane {c}")) for c in ISLAND]
    return [
        *ways,
        ([(4, 2), (4, 4)], street("Mill Bridge", highway="primary", bridge="yes")),
        ([(0, 2), (0, 4)], street("Ferry Footbridge", highway="footway", bridge="yes")),
        ([(0, -8), (1, -8)], street("Islet Lane")),
        ([(-1, 3), (5, 3)], {"waterway": "river", "name": "Mill River"}),
    ]


def _north_side() -> list[tuple[list[tuple[int, int]], dict[str, str]]]:
    """The short cuts, and at row 8 one straight road with each of the `RENAMED` names in turn."""
    rows = range(8, 10 + 4 * len(SHORT_CUTS), 2)
    lines = {f"North Lane {column}": [(row, column) for row in rows] for column in (0, 1)}
    lines |= {name: [(8, column - 1), (8, column)] for column, name in enumerate(RENAMED)}
    for name in SHORT_CUTS:
        (row, _), _ = start, end = short_cut_ends(name)
        lines |= {f"To {name}": [start, (row, 0)], f"From {name}": [(row, 1), end]}
        lines |= {name: [(row, 0), (row, 1)], f"Round {name}": [(row + 2, 0), (row + 2, 1)]}
    plain = {"highway": "residential"}
    return [(line, plain | {"name": name} | SHORT_CUTS.get(name, {})) for name, line in lines.items()]


def write_extract(
    path: Path, *, negative_ids: bool = False, no_right_turn: bool = False, north_side: bool = False
) -> Path:
    """`no_right_turn` bans the turn from West Bank Road on to the bridge."""
    import osmium
    from osmium.osm.mutable import Node, Relation, Way

    sign, ways = -1 if negative_ids else 1, _ways() + (_north_side() if north_side else [])
    corners = sorted({corner for line, _ in ways for corner in line})
    ids = {corner: sign * number for number, corner in enumerate(corners, 1)}
    way_ids = {tags["name"]: sign * number for number, (_, tags) in enumerate(ways, 1)}
    with osmium.SimpleWriter(osmium.io.File(str(path), "pbf"), overwrite=True) as writer:
        for corner in corners:
            writer.add_node(Node(id=ids[corner], location=position(*corner)[::-1]))
        for line, tags in ways:
            writer.add_way(Way(id=way_ids[tags["name"]], nodes=[ids[corner] for corner in line], tags=tags))
        if no_right_turn:
            turn = [("w", way_ids["West Bank Road"], "from"), ("n", ids[4, 2], "via")]
            members = [*turn, ("w", way_ids["Mill Bridge"], "to")]
            tags = {"type": "restriction", "restriction": "no_right_turn"}
            writer.add_relation(Relation(id=sign, members=members, tags=tags))
    return path


def school(id: str, row: float, column: float) -> dict[str, Any]:
    latitude, longitude = position(row, column)
    place = {"latitude": latitude, "longitude": longitude}
    return {"id": id, "name": f"{id.title()} Elementary", **place, "ready": "07:20", "start": "08:00"}


def north_side_scenario() -> dict[str, Any]:
    """Two schools with the low bridge between them."""
    schools = [
        school(id, *end) for id, end in zip(("west", "east"), short_cut_ends("Low Bridge"), strict=True)
    ]
    return scenario() | {"schools": schools, "demand": [{"from": "west", "to": "east", "students": 6}]}


def scenario() -> dict[str, Any]:
    return {
        "format": 1,
        "name": "Tiny Town",
        "notes": "Synthetic.",
        "schools": [school(id, *corner) for id, corner in SCHOOLS.items()],
        "demand": [
            {"from": "west", "to": "east", "students": 6},
            {"from": "north", "to": "south", "students": 4},
            {"from": "south", "to": "east", "students": 3},
        ],
        "fleet": {"seats": 65, "cost_per_bus": 120, "cost_per_mile": 3},
    }
