"""The moves that a plan suggests, and what staff decide about them."""

from collections import Counter
from copy import deepcopy

from solver import InputError
from solver.inner import Document
from transfer_planner.advice.special_needs.models import Study
from transfer_planner.advice.special_needs.studies import revising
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


def decide(study: Study, user: User, move: Document, verdict: str) -> None:
    """Replaces any earlier verdict on the move. "open" only takes that one back."""
    with revising(study, user, f"Marked a move as {verdict}."):
        study.decisions = [other for other in study.decisions if not same_move(move, other)]
        if verdict != "open":
            study.decisions.append(move | {"verdict": verdict})
            pinned(study.document, study.decisions)


def pinned(document: Document, decisions: list[Document]) -> Document:
    """An accepted move settles that program at both schools. A rejected one keeps the class where it is."""
    change: Counter[tuple[str, str]] = Counter()
    for move in decisions:
        change[move["from"], move["program"]] -= move["classes"] if move["verdict"] == "accepted" else 0
        if move["verdict"] == "accepted":
            change[move["to"], move["program"]] += move["classes"]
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
