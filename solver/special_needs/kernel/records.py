"""The arrays that the search works on. Places are numbered schools first, then homes."""

from typing import NamedTuple

import numpy as np

from solver.methods.compiled.records import Records, record_type

MAX_STOPS = 128
NOWHERE = -1
BROKEN = 1e18


LANE = record_type(
    "schools seats spaces early max_moved moved waiting",
    real="per_bus per_mile temperature",
    flag="has_best",
    seed=np.uint64,
    best_rank=(np.float64, (1,)),
)
PLACE = record_type("dwell bell rooms program chair must limit penalty call")
# `slack` is the riding time that is spent waiting, which a detour may use up for nothing.
ROUTE = record_type("size slack", real="cost")
# `load` and `chairs` are on leaving. The bells alone allow leaving at `earliest` and arriving by `latest`.
STOP = record_type("place load chairs time earliest latest")
SEAT = record_type("school route")
ROOM = record_type("classes taken today fixed size")


class State(NamedTuple):
    """A plan in the making. The last route is scratch; `seats` is by place, `rooms` by school and program."""

    routes: Records
    stops: Records
    seats: Records
    rooms: Records


class Net(NamedTuple):
    """`near` lists the homes by their time from each place. `queue` holds the children to be seated."""

    lane: Records
    places: Records
    drive: Records
    miles: Records
    near: Records
    queue: Records
    touched: Records


def empty_state(buses: int, places: int, schools: int, programs: int) -> State:
    return State(
        routes=np.zeros(buses + 1, ROUTE),
        stops=np.zeros((buses + 1, MAX_STOPS), STOP),
        seats=np.full(places, NOWHERE, SEAT),
        rooms=np.zeros((schools, programs), ROOM),
    )
