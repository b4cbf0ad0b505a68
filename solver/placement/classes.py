"""Where one more class would help most."""

from collections import Counter
from collections.abc import Callable

from solver.formats.documents import read_scenario
from solver.formats.fields import Field
from solver.methods.budget import Budget, new_budget
from solver.methods.start import start_from
from solver.model.document import DemandDoc, Document, ScenarioDoc, SchoolDoc, TotalsDoc, Unchecked
from solver.model.options import Options
from solver.model.plan import Plan
from solver.model.problem import pose
from solver.model.units import counted, spoken_dollars
from solver.placement.seats import Seats, read_seats
from solver.solving.run import Progress, Solving

_MOST_TRIED = 6
_ORDINALS = ("A first", "A second", "A third", "A fourth", "A fifth", "A sixth", "A seventh", "An eighth")


def class_advice(
    scenario: ScenarioDoc,
    *,
    class_size: int = 22,
    options: Unchecked | None = None,
    time_limit: float = 20.0,
    seed: int = 0,
    threads: int | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Document:
    """Solves again without the transfers that each of the likeliest new classes would end.

    Children who are not placed yet count as going to their nearest free seats.
    """
    from solver.placement.nearest import nearest_moves

    budget = new_budget(time_limit, seed, threads, iterations, should_stop)
    size, seats = Field(class_size, "class_size").whole(1, 100), read_seats(scenario, options)
    ids = [school.id for school in seats.problem.schools]
    rows = scenario["demand"] + [
        {
            "from": ids[move.origin],
            "to": ids[move.destination],
            "grade": move.grade,
            "students": move.students,
        }
        for move in nearest_moves(seats, budget.share(0.1))
    ]
    baseline, plan = _solve(scenario, rows, seats.problem.options, None, budget.share(0.35))
    classes, advice = _likeliest(scenario, rows, size), list[Document]()
    for done, (school, grade) in enumerate(classes):
        if budget.should_stop():
            break
        if on_progress:
            on_progress(
                Progress(f"Trying a class at {school.get('name') or school['id']}", done / len(classes))
            )
        fewer, ended = _without_transfers(seats, rows, school["id"], grade, size)
        share = budget.share(1 / (len(classes) - done)).with_at_least(0.3)
        totals, found = _solve(scenario, fewer, seats.problem.options, plan, share)
        advice.append(_advice(school, grade, size, ended, baseline if plan and found else totals, totals))
    return {
        "baseline": baseline,
        "advice": sorted(
            advice, key=lambda row: (-row["buses_saved"], -row["transfers_ended"], -row["cost_saved"])
        ),
    }


def _solve(
    scenario: ScenarioDoc, rows: list[DemandDoc], options: Options, start: Plan | None, budget: Budget
) -> tuple[TotalsDoc, Plan | None]:
    problem = pose(read_scenario(scenario | {"demand": rows}), options)
    solving = Solving(problem, start_from(problem, start, (), 0) if start else None, budget, explains=False)
    totals = solving.run()["totals"]
    totals["cost"] = totals.get("full_cost", totals["cost"])
    return totals, solving.incumbent.best.plan if solving.incumbent.best else None


def _likeliest(scenario: ScenarioDoc, rows: list[DemandDoc], size: int) -> list[tuple[SchoolDoc, str]]:
    away = Counter[tuple[str, str | None]]()
    for row in rows:
        away[row["from"], row.get("grade")] += row["students"]
    classes = [
        (school, grade)
        for school in scenario["schools"]
        for grade in school.get("grades") or {}
        if away[school["id"], grade]
    ]
    return sorted(classes, key=lambda place: -min(size, away[place[0]["id"], place[1]]))[:_MOST_TRIED]


def _without_transfers(
    seats: Seats, rows: list[DemandDoc], school: str, grade: str, size: int
) -> tuple[list[DemandDoc], int]:
    """The children who travel furthest come home first."""
    positions, left, fewer = seats.problem.positions, size, []
    for row in sorted(rows, key=lambda row: -seats.miles[positions[row["from"]], positions[row["to"]]]):
        home = min(left, row["students"]) if (row["from"], row.get("grade")) == (school, grade) else 0
        left -= home
        away = row["students"] - home
        fewer.append(row | {"students": away, "wheelchairs": min(away, row.get("wheelchairs") or 0)})
    return fewer, size - left


def _advice(
    school: SchoolDoc, grade: str, size: int, ended: int, before: Unchecked, after: Unchecked
) -> Document:
    number = round(school["grades"][grade]["capacity"] / size) + 1
    saved = {
        f"{name}_saved": max(0, round(before[name] - after[name], 2)) for name in ("buses", "miles", "cost")
    }
    which = _ORDINALS[number - 1] if number <= len(_ORDINALS) else "Another"
    level = "kindergarten" if grade == "K" else f"grade {grade}"
    sentence = (
        f"{which} {level} class at {school.get('name') or school['id']} ends {counted(ended, 'transfer')}"
    )
    if buses := saved["buses_saved"]:
        sentence += " and saves a bus" if buses == 1 else f" and saves {buses} buses"
    elif saved["miles_saved"] >= 0.1:
        sentence += f" and saves {counted(round(saved['miles_saved'], 1), 'mile')} a morning"
    elif saved["cost_saved"] >= 1:
        sentence += f" and saves {spoken_dollars(saved['cost_saved'])} a morning"
    return {
        "school": school["id"],
        "grade": grade,
        "class_number": number,
        "transfers_ended": ended,
        **saved,
        "sentence": f"{sentence}.",
    }
