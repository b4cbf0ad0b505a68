"""Points, boxes and straight lines."""

from collections.abc import Sequence
from math import cos, radians
from typing import NamedTuple, Self

from solver.inner import estimate_leg

MILES_PER_DEGREE = 69.09

Position = tuple[float, float]
"""Latitude, then longitude."""


class Point(NamedTuple):
    id: str
    name: str
    latitude: float
    longitude: float

    @property
    def position(self) -> Position:
        return self.latitude, self.longitude


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, positions: Sequence[Position]) -> Self:
        latitudes, longitudes = zip(*positions, strict=True)
        return cls(min(latitudes), min(longitudes), max(latitudes), max(longitudes))

    def widened(self, miles: float) -> "Box":
        up = miles / MILES_PER_DEGREE
        across = up / max(0.01, cos(radians((self.south + self.north) / 2)))
        return Box(self.south - up, self.west - across, self.north + up, self.east + across)

    def holds(self, latitude: float, longitude: float) -> bool:
        return self.south <= latitude <= self.north and self.west <= longitude <= self.east


def miles_between(a: Position, b: Position) -> float:
    """In a straight line."""
    return estimate_leg(*a, *b, circuity=1)[0]
