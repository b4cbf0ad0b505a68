"""The moves that a plan suggests, and what staff decide about them."""

from collections import Counter
from copy import deepcopy

from solver import InputError
from solver.inner import Document
from transfer_planner.advice.special_needs.models import Study
from transfer_planner.advice.special_needs.studies import labels, revising
from transfer_planner.base.accounts.models import User
from transfer_planner.roads.places import miles_between

VERDICTS = ("accepted", "rejected", "open")


def suggested_moves(document: Document, plan: Document) -> list[Document]:
    """A plan gives only numbers of classes, so each loss is paired with the nearest gain."""
    places = {row["id"]: (row["latitude"], row["longitude"]) for row in document["schools"]}
    moves = []
    for program in (row["id"] for row in document["programs"]):
        gain = {
            row["id"]: plan["classes"].get(row["id"], {}).get(program, 0) - classes_today(row, program)
            for row in document["schools"]
        }
        pairs = [(a, b) for a in gain if gain[a] < 0 for b in gain if gain[b] > 0]
        for origin, target in sorted(pairs, key=lambda pair: miles_between(places[pair[0]], places[pair[1]])):
            if count := min(-gain[origin], gain[target]):
                gain[origin] += count
                gain[target] -= count
                moves.append({"program": program, "from": origin, "to": target, "classes": count})
    return moves


def classes_today(school: Document, program: str) -> int:
    return int((school.get("classes") or {}).get(program, 0))


def same_move(one: Document, other: Document) -> bool:
    return all(one[key] == other[key] for key in ("program", "from", "to"))


def decide(
    study: Study, user: User, move: Document, verdict: str, advised_on: Document | None = None
) -> None:
    """Replaces any earlier verdict on the move. "open" only takes that one back.

    `advised_on` is the document of the search that suggested it. Its page may be out of date, so from
    there a stale move is refused, and so is one that has been given the other verdict.
    """
    with revising(study, user, f"Marked a move as {verdict}."):
        earlier = decision_on(move, study.decisions)
        if advised_on and verdict != "open":
            if earlier and earlier["verdict"] != verdict:
                raise InputError("that move", f"has been {earlier['verdict']} meanwhile; undo that first")
            if not earlier and verdict == "accepted" and (why := why_stale(study, advised_on, move)):
                raise InputError("that move", f"is out of date. {why}")
        decided = [] if verdict == "open" else [move | {"verdict": verdict}]
        if verdict == "accepted":
            decided[0]["before"] = earlier.get("before") or _counts(study.document, move)
        at = study.decisions.index(earlier) if earlier else len(study.decisions)
        study.decisions[at : at + 1] = decided
        if decided:
            pinned(study.document, study.decisions)


def decision_on(move: Document, decisions: list[Document]) -> Document:
    return next((made for made in decisions if same_move(move, made)), {})


def _counts(document: Document, move: Document) -> dict[str, int]:
    """The program's classes at each end of the move that is still in the study."""
    today = {row["id"]: classes_today(row, move["program"]) for row in document["schools"]}
    return {end: today[move[end]] for end in ("from", "to") if move[end] in today}


def why_stale(study: Study, advised_on: Document, move: Document) -> str:
    """Why an undecided move can no longer be accepted. Empty if it can."""
    now = _counts(study.document, move)
    if len(now) < 2 or move["program"] not in labels(study.document, "programs"):
        return "Its program or one of its schools is no longer in the study."
    if now != _counts(advised_on, move):
        return "The classes at these schools have changed since this search."
    try:
        pinned(study.document, [*study.decisions, move | {"verdict": "accepted"}])
    except InputError:
        return "That class has been accepted for another school."
    return ""


def still_to_move(document: Document, decisions: list[Document]) -> dict[tuple[str, str], int]:
    """By school and program, the change that was accepted and that today's classes do not show yet."""
    schools = {row["id"]: row for row in document["schools"]}
    change: Counter[tuple[str, str]] = Counter()
    before: dict[tuple[str, str], int] = {}
    for move in (move for move in decisions if move["verdict"] == "accepted"):
        for end, count in (move.get("before") or _counts(document, move)).items():
            change[move[end], move["program"]] += move["classes"] if end == "to" else -move["classes"]
            before.setdefault((move[end], move["program"]), count)
    left = {}
    for (school, program), whole in change.items():
        short = before[school, program] + whole - classes_today(schools[school], program)
        left[school, program] = max(min(whole, 0), min(short, max(whole, 0)))
    return left


def is_made(document: Document, decisions: list[Document], move: Document) -> bool:
    """Whether today's classes show an accepted move."""
    left = still_to_move(document, decisions)
    ends = [left.get((move[end], move["program"])) for end in ("from", "to")]
    return move.get("verdict") == "accepted" and ends == [0, 0]


def pinned(document: Document, decisions: list[Document]) -> Document:
    """An accepted move settles that program at both schools. A rejected one keeps the class where it is."""
    change = {(move["from"], move["program"]): 0 for move in decisions} | still_to_move(document, decisions)
    result = deepcopy(document)
    for school in result["schools"]:
        for program in (program for key, program in change if key == school["id"]):
            count = classes_today(school, program) + change[school["id"], program]
            if count < 0:
                raise InputError(
                    "the accepted moves", "take more classes from a school than it has; undo one"
                )
            school["fixed_classes"] = (school.get("fixed_classes") or {}) | {program: count}
    return result
