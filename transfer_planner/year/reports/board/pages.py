"""Lays a `Paper` out as a report of four pages."""

from collections.abc import Callable, Sequence
from typing import Literal

from django.utils.dateformat import format as format_date

from solver.inner import counted
from transfer_planner.base.core.templatetags.wording import rate, whole_dollars
from transfer_planner.papers import font
from transfer_planner.papers.report_parts import Columns, Part, Report, RowStyle, Words
from transfer_planner.year.reports.board import money, wording
from transfer_planner.year.reports.board.model import Facts, Kind, Line, Option, Paper, SchoolEffect

Row = tuple[RowStyle, list[str]]

NOTHING = "\N{EN DASH}"
# In lines of print, so that long names cannot make the paper longer.
SCHOOL_LINES, PAIR_LINES, RATE_LINES = 21, 5, 12
KINDS: dict[Kind, str] = {
    "cash": "Cash",
    "time": "Buses' and drivers' time, which is not cash",
    "not_incurred": "Not spent by buses that are already on the road",
}


def report(paper: Paper) -> Report:
    facts = paper.facts
    sections = [
        *([("The money", [_money(paper)])] if facts.has_prices else []),
        ("The options", [_options(paper)]),
        ("Schools and children", [_schools(facts), _worse_off(facts), _going_home(facts)]),
        ("How firm the times are", [[_words("body", " ".join(paper.estimates)), *_late_day(facts)]]),
        ("Rates and assumptions", [_rates(facts) + _assumptions(paper)]),
    ]
    groups: list[list[Part]] = []
    for number, (title, (first, *rest)) in enumerate(sections, 1):
        groups += [[_words("section", f"{number}. {title}"), *first], *rest]
    return {
        "publisher": paper.district,
        "title": "Transfer buses: a paper for the board",
        "subtitle": f"{paper.scenario} · {format_date(paper.made_on, 'F j, Y')} · {paper.standing}",
        "stamp": "Synthetic data, for illustration only" if paper.is_synthetic else "",
        "lead_title": "Recommendation" if wording.is_fit(facts) else "Not ready for a vote",
        "lead": paper.recommendation,
        "front": _front(paper),
        "groups": groups,
    }


def _words(kind: Literal["section", "heading", "body", "small", "bullet", "caution"], text: str) -> Words:
    return {"kind": kind, "text": text}


def _table(columns: Sequence[tuple[str, int]], rows: list[Row], words: int = 1) -> Columns:
    head, widths = [title for title, _ in columns], [width for _, width in columns]
    return {"kind": "columns", "head": head, "widths": widths, "rows": rows, "words": words}


def _fitting(rows: list[list[str]], lines: int, letters: int, names: int = 1) -> list[Row]:
    """The first that fit, where about so many letters go on a line of each name's column."""
    kept: list[Row] = []
    for row in rows:
        lines -= max(len(cell) // letters + 1 for cell in row[:names])
        if lines < 0 and kept:
            break
        kept.append(("plain", row))
    return kept


def _front(paper: Paper) -> list[Part]:
    facts = paper.facts
    period = facts.periods[0]
    old_title = "Direct buses" if facts.compared_with[period] == "direct" else "Existing routes"
    cautions = paper.cautions + [gap.sentence for gap in paper.gaps if gap.is_a_caution]
    parts: list[Part] = [
        {"kind": "tiles", "tiles": [(each.title, each.amount, each.note) for each in paper.figures]},
        {
            "kind": "maps",
            "sites": [(site.name, site.latitude, site.longitude) for site in facts.sites],
            "networks": [
                {
                    "title": title,
                    "caption": _caption(option),
                    "links": [(first, second, buses) for first, second, buses in drawing.links],
                    "hubs": drawing.hubs,
                }
                for title, option, drawing in zip(
                    (old_title, "Proposal"), facts.options, facts.drawings, strict=False
                )
            ],
        },
        _words("heading", "What it means for children"),
        *(_words("bullet", point) for point in wording.for_children(facts)),
    ]
    return parts + ([_words("caution", " ".join(cautions))] if cautions else [])


def _caption(option: Option) -> str:
    half = option.halves[0]
    miles = sum(bus.route_miles for bus in half.accounts.buses)
    return (
        f"{half.period.capitalize()}: {wording.buses(len(half.accounts.buses))}, {miles:,.1f} miles on route"
    )


def _signed(dollars: int) -> str:
    return ("\N{MINUS SIGN}" if dollars < 0 else "") + whole_dollars(abs(dollars))


def _quantity(amount: float, unit: str) -> str:
    return f"{amount:,.1f} {unit}s" if unit in ("mile", "hour") else counted(round(amount), unit)


def _money(paper: Paper) -> list[Part]:
    facts, old, new = paper.facts, paper.facts.before, paper.facts.proposal

    def amounts(before: int, after: int) -> list[str]:
        return [_signed(before), _signed(after), _signed(before - after)]

    def row(before: Line, after: Line) -> Row:
        heading = money.ITEMS[before.item]
        quantities = [_quantity(line.quantity, heading.unit) for line in (before, after)]
        return "plain", [heading.title, *quantities, *amounts(before.dollars, after.dollars)]

    rows: list[Row] = []
    for kind, title in KINDS.items():
        found = [
            (a, b)
            for a, b in zip(old.lines, new.lines, strict=True)
            if a.counts_as == kind and (a.dollars or b.dollars)
        ]
        if found:
            rows += [("group", [title]), *(row(*lines) for lines in found)]
        if kind == "cash":
            rows.append(("total", ["Total cash", "", "", *amounts(old.cash, new.cash)]))
    if any(option.time or option.not_incurred for option in (old, new)):
        rows.append(("total", ["Full cost, cash or not", "", "", *amounts(old.full_cost, new.full_cost)]))
    titles = [(old.title, 14), (new.title, 13)]
    table = _table([("", 31), *titles, *titles, ("Difference", 13)], rows)
    table["spans"] = [(wording.each_day(facts).capitalize(), 1, 2), (f"Dollars {paper.span}", 3, 5)]
    table["stressed"] = 5
    redo = (
        f"Each line is its quantity, times its rate, times {counted(facts.school_days, 'school day')}. "
        "The rates are at the end; the workbook has each bus, unrounded."
    )
    return [_words("body", wording.basis(facts)), table, _words("small", redo)]


def option_rows(paper: Paper) -> list[tuple[str, list[str]]]:
    """The options side by side, for the paper and its page."""
    facts, daily = paper.facts, wording.each_day(paper.facts)
    has_time = any(option.full_cost != option.cash for option in facts.options)
    mornings, afternoons = ("morning" in facts.periods), ("afternoon" in facts.periods)
    measures: list[tuple[str, Callable[[Option], str], bool]] = [
        (f"Cash {paper.span}", lambda each: _signed(each.cash), facts.has_prices),
        (f"Full cost {paper.span}", lambda each: _signed(each.full_cost), has_time),
        ("Buses and drivers", lambda each: f"{each.buses:,}", True),
        (f"Miles on route {daily}", lambda each: f"{each.route_miles:,.1f}", True),
        (f"Drivers' hours on route {daily}", lambda each: f"{each.route_hours:,.1f}", True),
        ("Children who change bus", lambda each: f"{each.changing:,}", True),
        (
            "Class minutes lost a day, over all children",
            lambda each: f"{each.class_minutes_lost:,.0f}",
            mornings,
        ),
        ("Children who miss the bus home", lambda each: f"{each.missed_bus_home:,}", afternoons),
        (
            "Children with no ride",
            lambda each: f"{each.no_ride:,}",
            any(each.no_ride for each in facts.options),
        ),
        ("Longest ride, in minutes", lambda each: f"{each.longest_ride_minutes:,.0f}", True),
        (
            "Keeps the district's rules",
            lambda each: "Yes" if all(half.keeps_rules for half in each.halves) else "No",
            True,
        ),
    ]
    return [(title, [read(each) for each in facts.options]) for title, read, applies in measures if applies]


def _options(paper: Paper) -> list[Part]:
    facts = paper.facts
    rows: list[Row] = [("plain", [title, *cells]) for title, cells in option_rows(paper)]
    table = _table([("", 38), *((each.title, 17) for each in facts.options)], rows)
    table["stressed"] = 2
    mornings = "morning" in facts.periods
    chart: Part = {
        "kind": "scatter",
        "up": f"Cash {paper.span}" if facts.has_prices else f"Miles on route {wording.each_day(facts)}",
        "unit": "$" if facts.has_prices else "",
        "across": [
            "Children who change bus",
            "Class minutes lost a day" if mornings else "Children who miss the bus home",
        ],
        "dots": [
            {
                "label": each.title,
                "up": each.cash if facts.has_prices else each.route_miles,
                "across": [each.changing, each.class_minutes_lost if mornings else each.missed_bus_home],
                "stressed": each is facts.proposal,
            }
            for each in facts.options
        ],
    }
    none = [gap.sentence for gap in paper.gaps if gap.lacks == "options"]
    opening = ["Each is a complete, checked timetable.", *none, *wording.trade_offs(facts)]
    return [
        _words("body", " ".join(opening)),
        table,
        chart,
    ]


def _count(amount: int) -> str:
    return f"{amount:,}" if amount else NOTHING


def _school(school: SchoolEffect, facts: Facts) -> list[str]:
    both = school.before, school.after
    spare = [NOTHING if each.spare_minutes is None else wording.spare(each.spare_minutes) for each in both]
    return [
        school.name,
        *map(_count, (school.sends, school.receives)),
        *(spare if "morning" in facts.periods else (_count(each.missed_bus_home) for each in both)),
        *(f"{each.longest_ride_minutes:.0f}" if each.longest_ride_minutes else NOTHING for each in both),
        *(_count(each.changing) for each in both),
        _count(school.worse_off),
    ]


def _schools(facts: Facts) -> list[Part]:
    rows = _fitting([_school(school, facts) for school in facts.schools], SCHOOL_LINES, 32)
    before = {"Existing routes": "Existing", "Direct buses": "Direct"}.get(facts.before.title, "Before")
    both = [(before, 9), ("Proposal", 9)]
    table = _table([("School", 33), ("Sends", 7), ("Receives", 9), *both * 3, ("Worse off", 10)], rows)
    first = "Minutes to spare" if "morning" in facts.periods else "Miss the bus home"
    table["spans"] = [("Children", 1, 2), (first, 3, 4), ("Longest ride, min", 5, 6), ("Change bus", 7, 8)]
    table["stressed"] = 9
    which = "Every school is here, the most affected first."
    if len(rows) < len(facts.schools):
        which = f"These are the {len(rows)} most affected of {len(facts.schools):,} schools."
        which += " The workbook has them all."
    spare = " Minutes to spare are between the last arrival and the morning bell." * (
        "morning" in facts.periods
    )
    return [
        _words("body", f"{which} Each school's figures are for the children whom it receives.{spare}"),
        table,
    ]


def _pairs(rows: list[list[str]], last: str) -> list[Part]:
    shown = _fitting(rows, PAIR_LINES, 30, names=2)
    table = _table([("Zoned to", 27), ("Attends", 27), (last, 38), ("Children", 9)], shown, words=3)
    rest = f"These are the worst {len(shown)} of {len(rows):,} pairs of schools. The workbook has them all."
    return [table, *([_words("small", rest)] if len(shown) < len(rows) else [])]


def _worse_off(facts: Facts) -> list[Part]:
    rows = [
        [pair.zoned, pair.attended, pair.why, f"{pair.worse_off:,}"] for pair in facts.pairs if pair.worse_off
    ]
    count = f"{facts.worse_off:,} of {wording.children(facts.children)}" if rows else "Nobody"
    opening = _words("body", f"{count}, against {wording.against(facts)}. {wording.WORSE_OFF}")
    return [_words("heading", "Who is worse off"), opening, *(_pairs(rows, "At worst") if rows else [])]


def _going_home(facts: Facts) -> list[Part]:
    missing = [pair for pair in facts.pairs if pair.after.missed_bus_home]
    missing.sort(key=lambda pair: -(pair.minutes_late_home or float("inf")))
    rows = [
        [pair.zoned, pair.attended, wording.way_home(pair), f"{pair.after.missed_bus_home:,}"]
        for pair in missing
    ]
    opening = _words("body", wording.going_home(facts))
    return [_words("heading", "Who misses a bus home"), opening, *(_pairs(rows, "Why") if rows else [])]


def _late_day(facts: Facts) -> list[Part]:
    halves = list(zip(facts.before.halves, facts.proposal.halves, strict=True))
    rows: list[Row] = []
    for old, new in halves:
        harm = "are late for class" if new.period == "morning" else "miss the bus home"
        rows += [("group", [f"{new.period.capitalize()}: children who {harm}, or are left behind"])]
        for before, after in zip(old.late_days, new.late_days, strict=True):
            title = f"Every bus {after.minutes} minutes slower" if after.minutes else "As timetabled"
            counts = before.late, after.late, before.left_behind, after.left_behind
            rows.append(("plain", [title, *(f"{count:,}" for count in counts)]))
    table = _table([("", 36), *[(facts.before.title, 17), ("Proposal", 15)] * 2], rows)
    table["spans"] = [("Late, if buses wait for each other", 1, 2), ("Left behind, if no bus waits", 3, 4)]
    return [_words("heading", f"What a late {facts.periods[0]} would do"), table]


def _rates(facts: Facts) -> list[Part]:
    if not facts.has_prices:
        return []
    found = [
        [
            name,
            rate(each.per_bus),
            rate(each.per_mile),
            rate(each.per_hour),
            f"{each.paid_minimum_minutes:g} min",
        ]
        for name, each in money.rate_card(facts)
    ]
    rows = _fitting(found, RATE_LINES, 55)
    columns = [("A bus, each run", 16), ("A mile", 11), ("An hour", 11), ("Paid minimum", 15)]
    hubs = sorted({half.accounts.per_hub for option in facts.options for half in option.halves})
    aide = f"An aide costs {' or '.join(map(rate, hubs))} a run" if any(hubs) else "Nothing is charged"
    notes = [f"{aide} at each place where children change bus."]
    if len(rows) < len(found):
        notes.append(f"The workbook has {counted(len(found) - len(rows), 'more set')} of rates.")
    return [_table([("Vehicle", 50), *columns], rows), _words("small", " ".join(notes))]


def _assumptions(paper: Paper) -> list[Part]:
    basis = wording.basis(paper.facts)
    notes = [note for note in paper.assumptions if note != basis]  # The money's section opens with it.
    notes += [gap.sentence for gap in paper.gaps if gap.lacks == "own_prices"]
    if font.missing(" ".join([paper.district, paper.scenario, *(site.name for site in paper.facts.sites)])):
        notes.append(
            "\N{REPLACEMENT CHARACTER} is a letter that this font lacks. The workbook has names whole."
        )
    heading = [_words("heading", "What is assumed")] if paper.facts.has_prices else []
    return [*heading, *(_words("bullet", note) for note in notes)]
