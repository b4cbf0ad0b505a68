"""The search's state, as arrays of records with named fields.

A bus is a row of school stops. A group is some of one pair's children, and owns legs 2g and 2g + 1; the
second is used only when it changes bus. The stops' schools and the legs are the facts. All else is worked out
from them.
"""

from typing import NamedTuple

import numpy as np

from solver.methods.compiled.records import Records, record_type
from solver.model.units import END_OF_DAY

NONE = -1
RANK_TERMS = 6
MAX_OFFERS = 96


ROAD = record_type("miles drive quickest")
SCHOOL = record_type("meet_early meet_late", flag="is_hub may_start")
# `penalty` grows while a group has no bus. `solo` is a span of Net.solos: the route on which it rides alone.
GROUP = record_type(
    "origin destination ready due first_part parts solo_start solo_end home_first home_last"
    " first_choice choices",
    real="penalty order",
    flag="pinned",
)
# A school that a child still to be placed could go to. A group's choices are a span of Net.choices. Those
# that
# draw on the same seats share a `pool`: the one among them that counts the seats.
CHOICE = record_type("destination due solo_start solo_end pool seats taken")
# `pure` is the leg's seconds if the bus never waited. A bus's legs are linked through `next`.
LEG = record_type("bus board alight students next pure choice")
BUS = record_type(
    "length first_leg miles peak",
    real="pick_cost drop_cost distance",
    flag="locked sound direct stale_early stale_late banned touched",
)
# `ready` and `due` come from the stop's own riders; `floor` and `limit` add what other buses need.
# `spare_ride` is how much longer the next leg could take before some rider passes the ride limit.
STOP = record_type(
    "school users load ready due floor limit arrive depart last_arrive last_depart pure spare_ride pinned"
)
# One way to carry a group from a school to another. A place is 2k + 1 for stop k, or 2k for a new stop before
# it.
OFFER = record_type("bus board alight arrive last_depart pure", real="cost")

LANE = record_type(
    whole="""stop transfer seats max_ride allowance max_buses hub_count top first_new_slot culprit
        ruin_size waiting filled rounds""",
    real="""bus_cost bus_energy comfort_cost move_cost chosen_cost
        reshape_share temperature base_penalty penalty_growth penalty_decay""",
    flag="""hub_shaped short_sides direct_allowed circuit together metric prunes
        late_first unsettled descending pause_when_complete complete has_best stuck""",
    seed=np.uint64,
    terms=(np.float64, (4,)),
    rank=(np.float64, (RANK_TERMS,)),
    best_rank=(np.float64, (RANK_TERMS,)),
)


class State(NamedTuple):
    """A whole answer, to keep or to go back to."""

    buses: Records
    stops: Records
    legs: Records


class Net(NamedTuple):
    """The answer being worked on, with the district and some scratch space.

    The last row of `buses` and `stops` stands in for a bus that is not in use yet.
    """

    lane: Records
    roads: Records
    schools: Records
    hubs: Records
    groups: Records
    solos: Records
    choices: Records
    buses: Records
    stops: Records
    legs: Records
    offers: Records
    waiting: Records


def empty_state(buses: int, stops: int, groups: int) -> State:
    state = State(np.zeros(buses + 1, BUS), np.zeros((buses + 1, stops), STOP), np.zeros(2 * groups, LEG))
    state.buses["first_leg"], state.buses["sound"] = NONE, True
    state.legs["bus"] = NONE
    return state


def new_net(
    lane: Records, roads: Records, groups: Records, solos: Records, choices: Records, state: State
) -> Net:
    schools, hubs = np.zeros(len(roads), SCHOOL), np.zeros(len(roads), np.int64)
    schools["meet_late"] = END_OF_DAY
    offers, waiting = np.zeros((4, MAX_OFFERS), OFFER), np.zeros(len(groups), np.int64)
    return Net(lane, roads, schools, hubs, groups, solos, choices, *state, offers, waiting)
