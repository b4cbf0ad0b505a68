"""What the application may use besides `solver.__all__`. These names may change in any release."""

from solver.analysis import KINDS, point_scenario
from solver.analysis.answering import PROVING
from solver.analysis.pool import best_known
from solver.analysis.questions import VEHICLE_KINDS
from solver.describing.changes import compare_plans, renumbered
from solver.describing.concerns import CONCERN_RULES, Concern, find_concerns
from solver.describing.consequences import (
    Crowding,
    LateArrival,
    Ride,
    class_minutes_lost,
    crowded_schools,
    late_arrivals,
    rides,
)
from solver.describing.costs import Accounts, BusAccount, Rates, accounts, full_costs
from solver.describing.delays import BadDay, bad_day, slack_options, tightest_connections
from solver.describing.floors import fewest_buses
from solver.describing.groups import Group, travelling_groups
from solver.describing.shifts import DEPOT, EmptyLeg, Shift, bus_shifts
from solver.describing.tables import StopRow, bus_tables
from solver.formats.documents import parse_json, read_scenario, read_school_id, read_schools, read_sites
from solver.formats.fields import Field, shown
from solver.formats.plan_documents import read_plan, read_solved
from solver.formats.remedies import MAX_REMEDY_MINUTES, REMEDY_FIELDS, REMEDY_SCHOOLS, read_remedies
from solver.formats.remembering import Remembered
from solver.formats.settings import AFTERNOON_LIMITS, FLEET_FIELDS, RULE_FIELDS, read_options, read_settings
from solver.formats.travel import read_estimate
from solver.formats.unread import unread_sections
from solver.formats.vehicles import check_sites, read_vehicles
from solver.hand_edits import apply_edit, direct_plan, plan_from_routes, vehicle_choices, ways_to_ride
from solver.judging.bounds import least_late, least_lateness
from solver.methods.budget import new_budget
from solver.methods.compiled.cache import COMPILING, is_cached
from solver.methods.start import start_from
from solver.model.document import (
    BusDoc,
    ChangesDoc,
    DemandDoc,
    Document,
    GradeDoc,
    JourneyDoc,
    LegDoc,
    OptionsDoc,
    PlaceDoc,
    PlanDoc,
    ReasonDoc,
    ScenarioDoc,
    SchoolDoc,
    StopDoc,
    TotalsDoc,
    Unchecked,
    VehicleDoc,
)
from solver.model.limits import (
    MAX_COST_PER_BUS,
    MAX_COST_PER_HOUR,
    MAX_COST_PER_MILE,
    MAX_COUNT,
    MAX_DEMAND_ROWS,
    MAX_FILE_BYTES,
    MAX_MILES,
    MAX_MINUTES,
    MAX_PLACES,
    MAX_SCHOOLS,
    MAX_SECONDS_PER_CHILD,
    MAX_STUDENTS,
    MAX_THREADS,
    MAX_TIME_LIMIT,
    MAX_VEHICLES,
)
from solver.model.options import HUB_DEPARTURES, OBJECTIVES, PERIODS, STRATEGIES, Options
from solver.model.plan import BUS_KINDS
from solver.model.problem import pose
from solver.model.sentences import one_full_stop
from solver.model.travel import DEFAULT_CIRCUITY, DEFAULT_MPH, estimate_leg
from solver.model.units import (
    END_OF_DAY,
    counted,
    format_clock,
    parse_clock,
    spoken_clock,
    spoken_dollars,
    spoken_minutes,
)
from solver.placement.checking import verify_placement
from solver.placement.classes import class_advice
from solver.placement.one_child import SchoolChoice, rank_schools
from solver.placement.placing import METHODS
from solver.placement.seats import Opening, read_seats, returns, seat_balance
from solver.replanning import refit
from solver.replanning.covering import Cover, Covering, Way
from solver.replanning.remains import check_old_plan
from solver.special_needs.documents import read_special_needs
from solver.special_needs.evaluate import ride_minutes, verify_special_needs
from solver.special_needs.sweep import sweep_moves
