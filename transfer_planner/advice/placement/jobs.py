"""The "place" job: asks the solver for advice, checks it, and keeps it."""

from solver.inner import Document, ScenarioDoc, verify_placement
from transfer_planner.advice.placement import rejections
from transfer_planner.advice.placement.models import Proposal, Study, Suggestion
from transfer_planner.advice.placement.studies import JOB_KIND
from transfer_planner.base.jobs.attempt import Attempt
from transfer_planner.base.jobs.kinds import JobFailed, job_kind
from transfer_planner.base.jobs.solving import ask_solver
from transfer_planner.plans.planning import runs

SEATS, CLASSES = "transfer_planner.advice.placement.isolated:seats", "solver.inner:class_advice"


@job_kind(JOB_KIND, owner=Study, stop_action="placement.stop")
def advise(attempt: Attempt, study: Study) -> None:
    if study.advice or study.proposals.exists():  # An earlier attempt finished.
        return
    scenario = rejections.forbidding(study.snapshot)
    request = {
        "scenario": scenario,
        "options": study.options,
        "time_limit": study.time_limit,
        "seed": study.seed,
    }
    if study.kind == Study.Kind.SEATS:
        if placements := ask_solver(attempt, request, function=SEATS):
            _keep(attempt, study, scenario, placements)
    elif result := ask_solver(attempt, request | {"class_size": study.class_size}, function=CLASSES):
        with attempt.saving():
            Study.objects.filter(pk=study.pk).update(advice=result["advice"])


def _keep(attempt: Attempt, study: Study, scenario: ScenarioDoc, placements: Document) -> None:
    proposals = [_checked(study, scenario, method, placement) for method, placement in placements.items()]
    with attempt.saving():
        for proposal in proposals:
            proposal.plan.snapshot.save()
            proposal.plan.save()
            proposal.save()
            Suggestion.objects.bulk_create(_suggestions(proposal, placements[proposal.method]["demand"]))


def _checked(study: Study, scenario: ScenarioDoc, method: str, placement: Document) -> Proposal:
    if faults := verify_placement(scenario, placement):
        raise JobFailed(f"A placement failed our check, so it was dropped: {faults[0].message}")
    change = f"Every suggestion under “{Proposal.Method(method).label}” is accepted."
    supposed = runs.new_variant(
        study.snapshot, study.snapshot.document | {"demand": placement["demand"]}, change
    )
    return Proposal(
        study=study,
        method=method,
        totals=placement["totals"],
        unplaced=placement["unplaced"],
        plan=runs.new_plan(supposed, placement["plan"], seed=study.seed),
    )


def _suggestions(proposal: Proposal, demand: list[Document]) -> list[Suggestion]:
    """A family's rows make one suggestion, so that no decision can split it."""
    found: dict[tuple[str, ...], Suggestion] = {}
    for row in demand:
        if not row.get("new"):
            continue
        family, grade = row.get("siblings", ""), row["grade"]
        blank = Suggestion(
            proposal=proposal, origin=row["from"], destination=row["to"], grades={}, siblings=family
        )
        grades = found.setdefault((family,) if family else (row["from"], row["to"], grade), blank).grades
        grades[grade] = grades.get(grade, 0) + row["students"]
    return sorted(found.values(), key=lambda row: (row.origin, row.destination))
