"""A `Paper` as worksheets. Every dollar is a formula that leads back to a rate and a quantity."""

from dataclasses import astuple

from transfer_planner.papers.parts import Cell, Formula, Grid
from transfer_planner.year.reports.board import money, wording
from transfer_planner.year.reports.board.model import Facts, Item, Kind, Option, Outcome, Paper

DOLLARS, CENTS = '"$"#,##0', '"$"#,##0.00'
DAYS, ON_THE_ROAD = "Summary!$B$2", "Summary!$B$3"
KINDS: dict[Kind, str] = {"cash": "Cash", "time": "Time", "not_incurred": "Not spent"}
# The sheet and column that have each item's dollars for one day. Column A has the option.
CHARGED: dict[Item, tuple[str, str]] = {
    "route_miles": ("Buses", "I"),
    "hubs": ("Aides", "E"),
    "buses": ("Buses", "J"),
    "route_hours": ("Buses", "K"),
    "yard_miles": ("Buses", "L"),
    "other_hours": ("Buses", "M"),
}
OPTION_COLUMNS = "CDEF"
TOTALS_ROW = len(money.ITEMS) + 2
OUTCOMES = ("Longest ride (min)", "Minutes to spare", "Change bus", "Late for class", "Miss the bus home")


def grids(paper: Paper) -> list[Grid]:
    facts = paper.facts
    sums = [_summary(paper), _costs(paper), _rates(facts), _buses(facts), _aides(facts)]
    lists = [_options(facts), _schools(facts), _pairs(facts), _late_days(facts), _legs(facts), _notes(paper)]
    return [*(grid | {"keeps_order": True} for grid in sums), *lists]


def _grid(name: str, head: list[str], rows: list[list[Cell]]) -> Grid:
    return {"name": name, "head": head, "rows": rows, "clocks": []}


def _formula(formula: str, value: float | str, shown_as: str = DOLLARS) -> Formula:
    return {"formula": formula, "value": value, "format": shown_as}


def _summary(paper: Paper) -> Grid:
    facts, old, new = paper.facts, paper.facts.before, paper.facts.proposal
    against = (
        f"{paper.span.capitalize()}, against {wording.against(facts)}. Below 0, the proposal costs more."
    )
    saved = "saved" if facts.is_a_saving else "difference"

    def less(row: int, value: int) -> Formula:
        return _formula(f"Costs!C{TOTALS_ROW + row}-Costs!D{TOTALS_ROW + row}", value)

    hours = "-".join(f"ROUND(SUMIF(Buses!A:A,Costs!{column}1,Buses!G:G)/60,1)" for column in "CD")
    rows: list[list[Cell]] = [
        ["School days", facts.school_days, "Change this, the next cell, or any rate, and the sums follow."],
        ["Buses already on the road", int(facts.on_the_road), "1 for yes, 0 for no."],
        [f"Cash {saved}", less(0, facts.cash_saved), against],
        ["Worth of time freed", less(1, facts.time_freed), "Buses' and drivers' time. It is not cash."],
        [
            "Difference in what is not spent",
            less(2, old.not_incurred - new.not_incurred),
            "Yard miles and paid minimums, if the buses are on the road.",
        ],
        [
            "Drivers' hours freed",
            _formula(hours, facts.hours_freed, "0.0"),
            f"On route, {wording.each_day(facts)}.",
        ],
        [
            "Cash cost of the proposal",
            _formula(f"Costs!D{TOTALS_ROW}", new.cash),
            f"{paper.span.capitalize()}.",
        ],
        ["As printed", None, paper.recommendation],
        ["For", None, f"{paper.district} · {paper.scenario}" + " · Synthetic data" * paper.is_synthetic],
    ]
    return _grid("Summary", ["Figure", "Amount", "Meaning"], rows)


def _costs(paper: Paper) -> Grid:
    options, last = list(zip(OPTION_COLUMNS, paper.facts.options, strict=False)), TOTALS_ROW - 1
    rows: list[list[Cell]] = []
    for at, line in enumerate(paper.facts.proposal.lines):
        heading, (sheet, dollars) = money.ITEMS[line.item], CHARGED[line.item]
        kind = _formula(
            f'IF({ON_THE_ROAD}=1,"{KINDS[heading.on_the_road]}","Cash")', KINDS[line.counts_as], "General"
        )
        sums = (
            _formula(
                f"ROUND({DAYS}*SUMIF({sheet}!A:A,{column}$1,{sheet}!{dollars}:{dollars}),0)",
                each.lines[at].dollars,
            )
            for column, each in options
        )
        rows.append([heading.title, kind, *sums])
    for key, title in KINDS.items():
        sums = (
            _formula(
                f'SUMIF($B$2:$B${last},"{title}",{column}2:{column}{last})', money.total(each.lines, key)
            )
            for column, each in options
        )
        rows.append([f"Total: {title.lower()}", None, *sums])
    rows.append(
        [
            "Full cost",
            None,
            *(_formula(f"SUM({column}2:{column}{last})", each.full_cost) for column, each in options),
        ]
    )
    return _grid("Costs", [f"Dollars {paper.span}", "Counts as", *(each.title for _, each in options)], rows)


def _rates(facts: Facts) -> Grid:
    head = ["Vehicles", "A bus, each run ($)", "A mile ($)", "An hour ($)", "Paid minimum (min)"]
    return _grid("Rates", head, [[name, *astuple(rates)[1:]] for name, rates in money.rate_card(facts)])


def _buses(facts: Facts) -> Grid:
    rate_rows = {rates: row for row, (_, rates) in enumerate(money.rate_card(facts), 2)}
    rows: list[list[Cell]] = []
    for option in facts.options:
        for period, bus in ((half.period, each) for half in option.halves for each in half.accounts.buses):
            row, at = len(rows) + 2, rate_rows[money.shared(bus.rates)]
            run, mile, hour, minimum = (f"Rates!${column}${at}" for column in "BCDE")
            formulas: dict[Item, str] = {
                "route_miles": f"E{row}*{mile}",
                "buses": run,
                "route_hours": f"G{row}/60*{hour}",
                "yard_miles": f"F{row}*{mile}",
                "other_hours": f"(MAX(H{row},{minimum})-G{row})/60*{hour}",
            }
            dollars = (
                _formula(formulas[item], count * rate, CENTS)
                for item, (count, rate) in money.charges(bus).items()
            )
            amounts = bus.route_miles, bus.empty_miles, bus.route_minutes, bus.shift_minutes
            rows.append([option.title, period, bus.bus, bus.rates.vehicle, *amounts, *dollars])
    quantities = ["Miles on route", "Yard miles", "Minutes on route", "Minutes in all"]
    titles = [f"{heading.title} ($)" for item, heading in money.ITEMS.items() if item != "hubs"]
    return _grid("Buses", ["Option", "Period", "Bus", "Vehicle", *quantities, *titles], rows)


def _aides(facts: Facts) -> Grid:
    halves = [
        (option.title, half.period, half.accounts) for option in facts.options for half in option.halves
    ]
    rows: list[list[Cell]] = [
        [title, period, each.hubs, each.per_hub, _formula(f"C{row}*D{row}", each.hubs * each.per_hub, CENTS)]
        for row, (title, period, each) in enumerate(halves, 2)
    ]
    return _grid("Aides", ["Option", "Period", "Places to change bus", "Each ($)", "Cost"], rows)


def _options(facts: Facts) -> Grid:
    def row(each: Option) -> list[Cell]:
        plans = ", ".join(str(half.plan) for half in each.halves if half.plan)
        harms = each.changing, each.late, each.class_minutes_lost, each.missed_bus_home, each.no_ride
        return [
            each.title,
            plans,
            each.buses,
            each.route_miles,
            each.route_hours,
            *harms,
            each.longest_ride_minutes,
        ]

    head = ["Option", "Plans", "Buses", "Miles on route", "Hours on route", "Change bus", "Late for class"]
    head += ["Class minutes lost", "Miss the bus home", "No ride", "Longest ride (min)"]
    return _grid("Options", head, [row(each) for each in facts.options])


def _outcome_head(facts: Facts) -> list[str]:
    return [f"{title}: {side.title.lower()}" for title in OUTCOMES for side in (facts.before, facts.proposal)]


def _outcomes(before: Outcome, after: Outcome) -> list[Cell]:
    return [value for both in zip(astuple(before), astuple(after), strict=True) for value in both]


def _schools(facts: Facts) -> Grid:
    rows: list[list[Cell]] = [
        [each.name, each.sends, each.receives, each.worse_off, *_outcomes(each.before, each.after)]
        for each in facts.schools
    ]
    return _grid("Schools", ["School", "Sends", "Receives", "Worse off", *_outcome_head(facts)], rows)


def _pairs(facts: Facts) -> Grid:
    rows: list[list[Cell]] = [
        [
            each.zoned,
            each.attended,
            each.children,
            each.worse_off,
            each.why,
            *_outcomes(each.before, each.after),
        ]
        for each in facts.pairs
    ]
    return _grid(
        "Pairs of schools",
        ["Zoned to", "Attends", "Children", "Worse off", "At worst", *_outcome_head(facts)],
        rows,
    )


def _late_days(facts: Facts) -> Grid:
    rows: list[list[Cell]] = [
        [option.title, half.period, *astuple(day)]
        for option in facts.options
        for half in option.halves
        for day in half.late_days
    ]
    head = ["Option", "Period", "Minutes slower", "Late, if buses wait", "Left behind, if none waits"]
    return _grid("A late day", head, rows)


def _legs(facts: Facts) -> Grid:
    rows: list[list[Cell]] = [[leg.origin, leg.destination, wording.TIMES[leg.source]] for leg in facts.legs]
    return _grid("Trips", ["From", "To", "Its time is"], rows)


def _notes(paper: Paper) -> Grid:
    kinds = {
        "Caution": paper.cautions + [gap.sentence for gap in paper.gaps],
        "Times": paper.estimates,
        "Assumption": [*paper.assumptions, wording.WORSE_OFF],
    }
    return _grid("Notes", ["Kind", "Note"], [[kind, note] for kind, notes in kinds.items() for note in notes])
