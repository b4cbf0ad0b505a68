"""What a school bus is to the road engine: a car of a bus's size, kept off the roads that ban buses.

Valhalla's own bus is a transit bus, which takes busways, transit malls and bus lanes against the traffic.
"""

import re
from typing import NamedTuple

from solver.inner import Field

METERS_PER_FOOT = 0.3048
# Valhalla reads a sign's US tons as they stand, and divides its pounds by this. So a limit in tonnes is kept
# with a tenth to spare.
POUNDS_PER_TON = 2000
# It rounds signs to a hundredth and may then round down, which would bar a 40-foot bus from a 40-foot limit.
ROUNDING = 0.015
# Past its own ranges, Valhalla silently takes a car's size.
SIZE_LIMITS = {
    "height_feet": (5, 15),
    "width_feet": (5, 10),
    "length_feet": (10, 65),
    "weight_pounds": (2_000, 80_000),
}
# OpenStreetMap's kinds of vehicle that a school bus is, the widest first.
KINDS = ("bus", "school_bus")
LIMITS = ("maxheight", "maxwidth", "maxlength", "maxweight", "restriction")


class BusSize(NamedTuple):
    """A full-size conventional school bus, unless told otherwise. The weight is loaded."""

    height_feet: float = 11
    width_feet: float = 8
    length_feet: float = 40
    weight_pounds: float = 33_000

    def __str__(self) -> str:
        return "{:g} feet high, {:g} wide and {:g} long, and {:,g} pounds".format(*self)

    def fits_within(self, other: "BusSize") -> bool:
        return all(own <= theirs for own, theirs in zip(self, other, strict=True))


FULL_SIZE = BusSize()


def costing(bus: BusSize) -> dict[str, object]:
    """The part of each request that describes the vehicle. Raises InputError for a size that no bus has."""
    given = Field(bus._asdict())
    *feet, pounds = (given[name].number(*limits) for name, limits in SIZE_LIMITS.items())
    sizes = [*(each * METERS_PER_FOOT for each in feet), pounds / POUNDS_PER_TON]
    names = ("height", "width", "length", "weight")
    options = {name: size - ROUNDING for name, size in zip(names, sizes, strict=True)}
    return {"costing": "auto", "costing_options": {"auto": options}}


def as_for_a_car(tags: dict[str, str]) -> dict[str, str]:
    """Restates what a road, gate or turn says of school buses. A welcome to "buses" means transit."""
    if "maxweightrating" in tags:
        tags.setdefault("maxweight", tags["maxweightrating"])
    if access := tags.get("school_bus") or (tags.get("bus") == "no" and "no"):
        tags["motorcar"] = access
    for limit in LIMITS:
        for kind in KINDS:
            if own := tags.pop(f"{limit}:{kind}", None):
                tags[limit] = own
    if "maxweight" in tags:  # Valhalla reads "20,000 lbs" as twenty tons.
        tags["maxweight"] = re.sub(r"(?<=\d),(?=\d{3}(?!\d))", "", tags["maxweight"])
    return tags
