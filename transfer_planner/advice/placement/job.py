"""The "place" job: asks the solver for advice, checks it, and keeps it."""

from django.conf import settings

from solver.inner import Document, verify_placement
from transfer_planner.advice.placement.models import Proposal, Study, Suggestion
from transfer_planner.base.jobs.attempt import Attempt, ClaimLost
from transfer_planner.base.jobs.isolation import run_isolated
from transfer_planner.base.jobs.kinds import JobFailed
from transfer_planner.plans.planning import runs
from transfer_planner.plans.planning.watching import OVERRUN_SECONDS


def advise(attempt: Attempt) -> None:
    study = Study.objects.select_related("snapshot").filter(job=attempt.job).first()
    if study is None:
        raise ClaimLost
    if study.advice or study.proposals.exists():  # An earlier attempt finished.
        return
    request = {
        "scenario": study.snapshot.document,
        "options": study.options,
        "time_limit": study.time_limit,
        "seed": study.seed,
        "threads": settings.SOLVER_THREADS,
    }
    if study.kind == Study.Kind.CLASSES:
        request["class_size"] = study.class_size
    result = run_isolated(
        attempt,
        f"transfer_planner.advice.placement.child:{study.kind}",
        request,
        seconds=study.time_limit + OVERRUN_SECONDS,
        subject="The solver",
    )
    if result is None:
        return
    if study.kind == Study.Kind.CLASSES:
        with attempt.saving():
            Study.objects.filter(pk=study.pk).update(advice=result["advice"])
    else:
        _keep(attempt, study, result)


def _keep(attempt: Attempt, study: Study, placements: Document) -> None:
    proposals = [_checked(study, method, placement) for method, placement in placements.items()]
    with attempt.saving():
        for proposal in proposals:
            proposal.plan.snapshot.save()
            proposal.plan.save()
            proposal.save()
            Suggestion.objects.bulk_create(_suggestions(proposal, placements[proposal.method]["demand"]))


def _checked(study: Study, method: str, placement: Document) -> Proposal:
    scenario = study.snapshot.document
    if faults := verify_placement(scenario, placement):
        raise JobFailed(f"A placement failed our check, so it was dropped: {faults[0].message}")
    change = f"Every suggestion under “{Proposal.Method(method).label}” is accepted."
    supposed = runs.new_variant(study.snapshot, scenario | {"demand": placement["demand"]}, change)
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
