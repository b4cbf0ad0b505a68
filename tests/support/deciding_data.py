"""Synthetic districts and finished searches, for tests of comparing that need no solver."""

from tests.support.scenarios import Document, three_schools
from transfer_planner.base.jobs.models import Job
from transfer_planner.plans.comparing.services import start_search


def with_afternoon(document: Document, due_back: str = "15:45") -> Document:
    times = {"dismissal": "15:00", "due_back": due_back}
    return document | {"schools": [school | times for school in document["schools"]]}


def crossing() -> tuple[Document, list[list[str]]]:
    """Ash's children must change at Beech, which can park one bus."""
    demand = [
        {"from": "ash", "to": "cherry", "students": 3},
        {"from": "beech", "to": "cherry", "students": 4},
    ]
    document = three_schools(demand=demand, rules={"stop_minutes": 2, "transfer_minutes": 1})
    document["schools"][1]["parking"] = 1
    return document, [["ash", "beech"], ["beech", "cherry"]]


def finished_search(user, scenario, *plans_by_period):
    search = start_search(user, scenario)
    for analysis, plans in zip(search.analyses.values(), plans_by_period, strict=True):
        for position, plan in enumerate(plans):
            analysis.points.create(position=position, value="mixed", label="any mix", facts={}, plan=plan)
        analysis.finding, analysis.complete = "Made by a test.", True
        analysis.save()
        Job.objects.filter(pk=analysis.job_id).update(state=Job.State.DONE)
    return search
